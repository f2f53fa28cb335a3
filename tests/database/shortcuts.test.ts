// What saves time or a round trip must change no outcome.
import assert from "node:assert/strict";
import { defineModel, defineModule, enqueue, fields, sql, unique } from "littoral";
import { searchRead } from "../../lib/orm/read/read.ts";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const Crate = defineModel("yard.crate", {
  string: "Crate",
  fields: {
    name: fields.char("Name", { index: true }),
    weight: fields.integer("Weight", { domain: [["weight", "<", 100]] }),
    items: fields.one2many("yard.item", "crate", "Items"),
    is_filled: fields.computed(fields.boolean("Filled")),
  },
  constraints: { name_unique: unique(["name"], "Another crate has this name.") },
});
const Item = defineModel("yard.item", {
  string: "Item",
  fields: { crate: fields.many2one("yard.crate", "Crate") },
});
Crate.compute("is_filled", { sql: (crate) => crate.items.some() });

const hooks = { onStart: (_env) => {} };
const ping = Crate.job("ping", "Ping", (env) => hooks.onStart(env));

const yard = defineModule({ name: "yard", depends: [res], models: [Crate, Item] });

suite("shortcuts", [yard], (test, site) => {
  const crates = site.admin.model("yard.crate");
  const run = (mode, work) =>
    site.app.engine.run({ kind: "user", user: 1 }, () => ({ mode, run: work }));
  const openTransactions = async () =>
    (await site.sql(`select from pg_stat_activity
      where datname = current_database() and state like 'idle in transaction%'`)).length;

  test("a busy server's next call neither sees nor commits what the last one left undone", async () => {
    await crates.make({ name: "Taken" });
    const [begun, end] = [Promise.withResolvers(), Promise.withResolvers()];
    const busy = site.run(async (env) => {
      begun.resolve(await env.model("yard.crate").search([]));
      await end.promise;
    });
    try {
      await begun.promise;
      const tryOut = () =>
        run("rollback", ({ env }) => env.model("yard.crate").create([{ name: "Draft" }]));
      await tryOut();
      await crates.make({ name: "Kept" });
      await tryOut();
      await refused(crates.make({ name: "Taken" }), /Another crate has this name/);
      await tryOut();
      await until(async () => await openTransactions() === 1, 10);
    } finally {
      end.resolve();
      await busy;
    }
    same((await site.sql("select name from littoral.yard_crate order by id")).map(Object.values), [
      ["Taken"],
      ["Kept"],
    ]);
  });

  test("a check that fails beside COMMIT is explained, and keeps nothing", async () => {
    const id = await crates.make({ name: "Light", weight: 1 });
    await refused(crates.write([id], { name: "Heavy", weight: 100 }), /Weight.* not allow 100/);
    await refused(crates.make({ name: "Heavy", weight: 100 }), /Weight.* not allow 100/);
    same(await crates.search_count([["name", "=", "Heavy"]]), 0);
  });

  test("a task does not start on a catalog that has gone stale", async () => {
    let starts = 0;
    hooks.onStart = (env) =>
      ++starts === 1 && env.query(sql`update littoral.littoral_state set epoch = epoch + 1`);
    await site.run((env) => Promise.all([1, 2].map(() => enqueue(env, ping, []))));
    same([(await site.app.drain()).done, starts], [2, 2]);
  });

  test("a page of an indexed search reads about as many rows as it shows", async () => {
    await site.sql(`
      insert into littoral.yard_crate (name) select 'No. ' || n from generate_series(1, 20000) n;
      insert into littoral.yard_item (crate) select id from littoral.yard_crate;
      analyze`);
    const rowsRead = async (env) =>
      (await env.query(sql`
        select sum(seq_tup_read + idx_tup_fetch)::integer as count
        from pg_stat_xact_user_tables where relname like 'yard%'`))[0].count;
    const count = await run("read", async (call) => {
      const before = await rowsRead(call.env);
      const page = { domain: [["name", ">=", "No. 5"]], order: [["name", "ASC"]], limit: 20 };
      await searchRead(call, call.registry.model("yard.crate"), page, ["is_filled"]);
      return await rowsRead(call.env) - before;
    });
    assert(count >= 20 && count < 100, `${count} rows`);
  });
}, { QUEUE_WORKER: "1", QUEUE_CONCURRENCY: "1" });

Deno.test("a statement that fails behind COMMIT leaves the commit standing", async () => {
  await using site = await Site.open();
  const heard = [];
  for (const divisor of [0, 1]) {
    await site.app.engine.run({ kind: "user", user: site.admin.id }, () => ({
      mode: "write",
      async run({ env, transaction }) {
        await env.model("library.genre").create([{ name: "Followed" }]);
        transaction.followWith(sql`select 7 / ${divisor}`, ([[value]]) => heard.push(value));
      },
    }));
  }
  same([heard, await site.admin.model("library.genre").search_count([])], [[7], 2]);
});
