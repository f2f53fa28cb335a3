import { sql } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const LOSE = sql`do $$ begin raise using errcode = '40001'; end $$`;

suite("taking turns", [res], (test, site) => {
  /** Loses two races, and then does `work`. */
  function unlucky(work) {
    let attempts = 0;
    return site.run(async (env) => {
      await env.execute(++attempts <= 2 ? LOSE : sql`select 1`);
      return await work(env);
    });
  }

  test("calls that have lost twice each see what the one before has committed", async () => {
    await site.sql("create table littoral.turns (id serial)");
    const seen = await Promise.all([1, 2, 3, 4].map(() =>
      unlucky(async (env) => {
        await env.execute(sql`insert into littoral.turns select from pg_sleep(0.05)`);
        return (await env.execute(sql`select id from littoral.turns`)).length;
      })
    ));
    same(seen.sort(), [1, 2, 3, 4]);
  });

  test("one that keeps its turn for long stops nobody", async () => {
    same(await unlucky(() => unlucky(() => "done")), "done");
  });
});
