import { newDatabase } from "../support/database.ts";
import { CONCURRENCY, TASKS } from "./drains.ts";
import { figure, heading, median, whole } from "./report.ts";
import { spawn } from "./subject.ts";

export async function queue(): Promise<void> {
  heading(
    `Empty tasks a second, ${whole(TASKS)} at a concurrency of ${CONCURRENCY}: the median of three`,
  );
  const output = await Deno.makeTempFile();
  const rates = { littoral: [], graphile: [] };
  for (let turn = 0; turn < 3; turn++) {
    for (const system in rates) {
      const variables = { DATABASE_URL: await newDatabase() };
      const { success } = await spawn([
        "--lock=tests/deno.lock",
        "tests/bench/drains.ts",
        system,
        output,
      ], variables).status;
      if (!success) throw new Error(`The drain of ${system} failed.`);
      rates[system].push(Number(await Deno.readTextFile(output)));
    }
  }
  await Deno.remove(output);
  const [ours, theirs] = Object.values(rates).map(median);
  const text = `${whole(ours)}, graphile-worker ${whole(theirs)}: ${
    (ours / theirs).toFixed(2)
  } times`;
  figure("tasks", text, "twice as many", ours >= 2 * theirs);
}
