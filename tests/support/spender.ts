import { defineModel, defineModule, enqueue, expect, fields, sql } from "littoral";
import { modules as bundled } from "../../modules/mod.ts";
import { res } from "../../modules/res/mod.ts";

const cpuTime = () => parseInt(Deno.readTextFileSync("/proc/thread-self/schedstat")) / 1e6;

const Mark = defineModel("spender.mark", { fields: { number: fields.integer("Number") } });

/** Leaves a mark, then computes for so many milliseconds, with a statement now and then. */
const spend = Mark.expose(
  "spend",
  { params: [expect.integer, expect.integer], readonly: false },
  async (env, number, milliseconds) => {
    await env.model("spender.mark").create([{ number }]);
    for (let left = milliseconds; left > 0; left -= 20) {
      for (const end = cpuTime() + 20; cpuTime() < end;);
      await env.execute(sql`select 1`);
    }
  },
);

Mark.expose(
  "queue",
  { params: [expect.integer, expect.integer], readonly: false },
  async (env, count, milliseconds) => {
    await Promise.all(
      Array.from({ length: count }, (_, at) => enqueue(env, spend, [], at, milliseconds)),
    );
  },
);

export const modules = [
  ...bundled,
  defineModule({ name: "spender", depends: [res], models: [Mark] }),
];
