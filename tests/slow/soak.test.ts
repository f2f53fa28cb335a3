import assert from "node:assert/strict";
import { runSoak } from "../bench/soak.ts";

Deno.test("no write, number or task is lost or doubled, while everything is killed", async () => {
  const { counts, broken } = await runSoak({ kills: 14, restarts: 2 });
  assert.deepEqual(broken, { writes: [], numbers: [], tasks: [], failures: [] });
  const { posted, payments, cutOff, recovered } = counts;
  assert(posted && payments && cutOff && recovered, JSON.stringify(counts));
});
