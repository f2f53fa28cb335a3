// As a program: queues empty tasks with Littoral or graphile-worker, and times their drain.
import { defineModel, defineModule, enqueue } from "littoral";
import { createApp } from "littoral/server";
import { migrateApplication } from "../../lib/cli/database.ts";
import { res } from "../../modules/res/mod.ts";

export const TASKS = 10_000;
export const CONCURRENCY = 4;

async function littoral() {
  const Idle = defineModel("bench.idle", { string: "Idle" });
  const nothing = Idle.job("nothing", "Nothing", () => {});
  const modules = [defineModule({ name: "bench", depends: [res], models: [Idle] })];
  const settings = { QUEUE_WORKER: "1", QUEUE_CONCURRENCY: String(CONCURRENCY) };
  const app = createApp({ modules, variables: { ...Deno.env.toObject(), ...settings } });
  await migrateApplication(app);
  await app.engine.run({ kind: "user", user: 1 }, () => ({
    mode: "write",
    run: ({ env }) => Promise.all(Array.from({ length: TASKS }, () => enqueue(env, nothing, []))),
  }));
  return async () => {
    if ((await app.drain()).done < TASKS) throw new Error("Tasks were left.");
  };
}

async function graphile() {
  const { makeWorkerUtils, runOnce } = await import("../tools/graphile-worker.ts");
  const connectionString = Deno.env.get("DATABASE_URL");
  const utilities = await makeWorkerUtils({ connectionString });
  await utilities.migrate();
  await utilities.addJobs(Array(TASKS).fill({ identifier: "nothing", payload: {} }));
  let done = 0;
  const taskList = { nothing: () => void done++ };
  return async () => {
    await runOnce({ connectionString, concurrency: CONCURRENCY, taskList });
    if (done < TASKS) throw new Error("Tasks were left.");
  };
}

if (import.meta.main) {
  const [system, output] = Deno.args;
  const drain = await { littoral, graphile }[system]();
  await (await import("../support/database.ts")).direct(Deno.env.get("DATABASE_URL"), "analyze");
  const start = performance.now();
  await drain();
  Deno.writeTextFileSync(output, String(TASKS / (performance.now() - start) * 1000));
  Deno.exit();
}
