import { readFileSync } from "node:fs";
import { supabaseFunction } from "../support/hosts.ts";
import { newFirm } from "../support/invoicing.ts";
import { Site } from "../support/site.ts";
import { figure, heading, median, whole } from "./report.ts";

/** Of the thread that runs JavaScript, which is what Supabase counts. */
const cpuOf = (pid) =>
  Number(readFileSync(`/proc/${pid}/task/${pid}/schedstat`, "utf8").split(" ")[0]) / 1e6;

export async function pdf(): Promise<void> {
  heading("The first print of a two-page invoice, on Deno 2.1.4: the median of five processes");
  await using site = await Site.open();
  const { clerk, line, posted } = await newFirm(site);
  const id = await posted(
    {},
    Array.from({ length: 40 }, (_, at) => line({ description: `Rope ${at}` })),
  );
  const times = [];
  while (times.length < 5) {
    await using edge = await supabaseFunction({ DATABASE_URL: site.url });
    const user = clerk.at(edge.visitor.base, fetch);
    await user.model("invoice.invoice").one(id, "number");
    const before = cpuOf(edge.child.pid);
    await user.call("report.invoice.invoice.execute", [id], {});
    times.push(cpuOf(edge.child.pid) - before);
  }
  figure("pdf", `${whole(median(times))} ms of CPU`, "under 500", median(times) < 500);
}
