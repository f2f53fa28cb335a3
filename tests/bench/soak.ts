// The soak as a part of the benchmark. `KILLS` sets its length.
import { Postgres } from "../support/postgres.ts";
import { figure, heading, whole } from "./report.ts";
import { audit } from "./soak-audit.ts";
import { DRAINS, runSoak, SERVERS } from "./soak-run.ts";

const BROKEN = {
  writes: "writes lost or in part",
  numbers: "numbers skipped or reused",
  tasks: "tasks lost or doubled",
  failures: "other failures",
};

async function audited(kills: number) {
  const postgres = await Postgres.start({ settings: { fsync: "on" } });
  try {
    const restarts = Math.max(2, Math.round(kills / 50));
    const { counts, sales, failures } = await runSoak(postgres, { kills, restarts });
    return { counts, broken: { ...await audit(postgres.url, sales), failures } };
  } finally {
    await postgres.remove();
  }
}

export async function soak(): Promise<void> {
  const kills = Number(Deno.env.get("KILLS") ?? 1000);
  heading(`${SERVERS.length} servers and ${DRAINS} drains post and pay invoices, and are killed`);
  const { counts, broken } = await audited(kills);
  figure("kills", `${whole(counts.kills)}, and ${counts.restarts} restarts of PostgreSQL`);
  figure("calls", `${whole(counts.acknowledged)} acknowledged, ${counts.turnedAway} turned away`);
  for (
    const [name, count, least] of [
      ["invoices posted", counts.posted, kills / 5],
      ["payments", counts.payments, kills / 5],
      ["calls cut off", counts.cutOff, kills / 5],
      ["leases recovered", counts.recovered, kills / 10],
    ]
  ) figure(name, whole(count), `${whole(least)} or more`, count >= least);
  for (const [key, name] of Object.entries(BROKEN)) {
    figure(name, whole(broken[key].length), "none", !broken[key].length);
    for (const fault of broken[key].slice(0, 5)) console.log(`    ${fault}`);
  }
}
