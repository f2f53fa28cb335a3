// `deno task bench [PART...]`. It fails if a target is missed.
import { cpus, totalmem } from "node:os";
import { direct } from "../support/database.ts";
import { Postgres } from "../support/postgres.ts";
import { business } from "./business.ts";
import { memory, start, throughput, trips } from "./calls.ts";
import { bulk, size } from "./growth.ts";
import { pdf } from "./pdf.ts";
import { queue } from "./queue.ts";
import { missed, timed, whole } from "./report.ts";
import { soak } from "./soak.ts";
import { types } from "./types.ts";

const PARTS = { trips, throughput, start, memory, queue, business, size, bulk, types, pdf, soak };

const names = Deno.args.length ? Deno.args : Object.keys(PARTS);
if (!names.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`The parts are: ${Object.keys(PARTS).join(", ")}.`);
  Deno.exit(2);
}

const postgres = await Postgres.start({ settings: { fsync: "on" } });
Deno.env.set("TEST_DATABASE_URL", postgres.url);
try {
  const [{ server_version }] = await direct(postgres.url, "show server_version");
  const machine = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${machine}; Deno ${Deno.version.deno}; PostgreSQL ${server_version}`);
  for (const name of names) {
    const took = await timed(1, PARTS[name]);
    console.log(`  (${name} took ${whole(took / 1000)} s)`);
  }
} finally {
  await postgres.remove();
}
if (missed.length) console.log(`\nMissed: ${missed.join(", ")}.`);
Deno.exit(missed.length ? 1 : 0);
