import assert from "node:assert/strict";
import { Lanes } from "../../lib/queue/lanes.ts";
import { same } from "../support/same.ts";

/** Runs one lane over 200 tasks that take no time, and says what became of them. */
async function drained({ mayClaimAhead = true, stopsAfter = Infinity }) {
  const due = Array.from({ length: 200 }, (_, at) => at);
  const [done, claims] = [[], []];
  const claim = (most) => (most && claims.push(most), Promise.resolve(due.splice(0, most)));
  await new Lanes({
    count: 1,
    mayClaimAhead,
    mayGoOn: () => done.length < stopsAfter,
    claim,
    attempt: (
      task,
      successors,
    ) => (done.push(task), claim(done.length < stopsAfter ? successors : 0)),
    release: (tasks) => Promise.resolve(void due.unshift(...tasks)),
  }).run();
  same([...done, ...due], Array.from({ length: 200 }, (_, at) => at));
  return { done: done.length, claims };
}

Deno.test("quick tasks are claimed several at a time, where that is allowed", async () => {
  const [ahead, singly] = [await drained({}), await drained({ mayClaimAhead: false })];
  same([ahead.done, Math.max(...ahead.claims)], [200, 16]);
  same([singly.done, Math.max(...singly.claims)], [200, 1]);
});

Deno.test("a drain that must stop gives back what it has claimed ahead", async () => {
  assert((await drained({ stopsAfter: 100 })).done <= 101);
});
