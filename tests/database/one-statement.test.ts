import assert from "node:assert/strict";
import { defineModel, defineModule, fields, sql } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { Proxy } from "../support/proxy.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site } from "../support/site.ts";

const Jar = defineModel("pantry.jar", {
  string: "Jar",
  fields: {
    name: fields.char("Name"),
    label: fields.char("Label"),
    note: fields.char("Note"),
    spilt: fields.computed(fields.char("Spilt")),
  },
});

let between = () => {};
const namesIn = async (env) => (await env.model("pantry.jar").search([])).map(({ name }) => name);

Jar.onChange("name", ["name"], async ({ name }, env) => {
  const first = await namesIn(env);
  if (name === "once") return { note: first.join() };
  await between();
  return { note: `${first} ${await namesIn(env)}` };
});

Jar.compute("spilt", { sql: (_, env) => env.context.spills ? sql`public.spill()` : sql`'dry'` });

Jar.onChange("label", ["label"], async (_, env) => {
  const [{ spilt }] = await env.model("pantry.jar").read([1], ["spilt"]);
  return { note: spilt };
});

Jar.onChange("note", ["note"], async (_, env) => {
  const [{ label }] = await env.query(
    sql`select set_config('pantry.mark', concat(current_setting('pantry.mark', true), '+'), false) label`,
  );
  return { label };
});

const pantry = defineModule({ name: "pantry", depends: [res], models: [Jar] });

Deno.test("a call that is one statement goes without BEGIN, and is as guarded", async (t) => {
  await using proxy = await Proxy.open(await migratedDatabase([pantry]));
  await using site = await Site.open([pantry], { DATABASE_POOLER: "1" }, proxy.url);
  const jars = site.admin.model("pantry.jar");
  const [jar] = await jars.create([{ name: "fig" }]);
  const begins = async (call) => {
    let sent = "";
    proxy.intercept = (text) => void (sent += text);
    await call();
    return sent.includes("begin isolation");
  };
  const often = async (call) => {
    assert(await begins(call));
    for (let count = 0; count < 40; count++) await call();
    assert(!await begins(call));
  };

  await t.step("a read does at once, and still ends with its login", async () => {
    const clerk = await site.admin.newUser();
    const read = () => clerk.model("pantry.jar").read([jar], ["name"]);
    await read();
    assert(!await begins(read));
    await site.sql(`delete from littoral.ir_session where "user" = ${clerk.id}`);
    await assert.rejects(read(), /401.*Log in again/);
  });

  await t.step("a handler that then asks twice sees one state of the records", async () => {
    const ask = (name) => jars.on_change_name({ id: -1, name });
    await often(() => ask("once"));
    between = () => site.sql("update littoral.pantry_jar set name = name || '+'");
    const [first, second] = (await ask("twice")).note.split(" ");
    same(first, second);
    assert(await begins(() => ask("once")));
  });

  await t.step("a handler that then writes keeps nothing", async () => {
    await site.sql(`create function public.spill() returns text language sql
      as $$ delete from littoral.pantry_jar returning 'spilt' $$`);
    const ask = (spills) =>
      site.admin.withContext({ spills }).model("pantry.jar").on_change_label({
        id: -1,
        label: "a",
      });
    await often(() => ask(false));
    same((await ask(true)).note, "spilt");
    same(await jars.search([]), [jar]);
  });

  await t.step("a handler's own SQL is always rolled back", async () => {
    for (let count = 0; count < 50; count++) {
      same(await jars.on_change_note({ id: -1, note: "a" }), { label: "+" });
    }
  });
});
