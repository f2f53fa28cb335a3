// What modules say of a caller: names for rules, keys of the context, time zones and preferences.
import assert from "node:assert/strict";
import {
  access,
  Date as Today,
  defineModel,
  enqueue,
  Eval,
  extendModel,
  fields,
  reportAction,
  rule,
  sql,
  Temporal,
} from "littoral";
import { refused } from "../support/client.ts";
import { lines, odt, paragraphs } from "../support/documents.ts";
import { ALL, onFirms, roundTrips, staff } from "../support/firms.ts";
import { Folder } from "../support/folder.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const todayIn = (zone) => Temporal.Now.plainDateISO(zone);

const Deal = extendModel("firm.deal", {
  fields: {
    hidden: fields.scoped("firm", fields.boolean("Hidden")),
    waived: fields.computed(fields.boolean("Waived")),
  },
});
Deal.compute("waived", { sql: (_deal, env) => sql`${env.context.waive === true}` });
Deal.override("search", (next, domain) => next(domain));
Deal.override("write", (next, changes) => next(changes));
const ownFirm = async (env) => (await env.model("res.user").get(env.user.id)).firm.id;
const branch = onFirms({ models: [Deal], ruleNames: { firm: ownFirm } });

suite("rule names and preferences", [branch], async (test, site) => {
  const { north, south, nora, sam, hire } = await staff(site);
  const ours = await nora.model("firm.deal").make({ firm: north });
  const theirs = await sam.model("firm.deal").make({ firm: south });
  const deals = (client) => client.model("firm.deal").search([]);

  test("a rule reads the stored user, never the context, and binds administrators", async () => {
    same(await deals(nora.withContext({ firm: south, firms: [south] })), [ours]);
    await refused(nora.model("firm.deal").one(theirs, "name"), /record rule/);
    await refused(nora.model("firm.deal").make({ firm: south }), /record rule/);
    same(await deals(site.admin.withContext({ firm: north })), []);
  });

  test("nor do the fields that it names: they have the stored user's scope", async () => {
    await using limits = new Restrictions(site.admin);
    await limits.rule("firm.deal", ["OR", ["hidden", "=", false], ["waived", "=", true]], "r");
    const hide = (hidden) =>
      nora.withContext({ firm: north }).model("firm.deal").write([ours], { hidden });
    await hide(true);
    for (const context of [{ firm: north }, { firm: null }, { waive: true }]) {
      same(await deals(nora.withContext(context)), [], JSON.stringify(context));
    }
    await hide(false);
    same(await deals(nora), [ours]);
  });

  test("an override of search costs no round trip, and one of write only the fetch", async () => {
    same(await roundTrips(site, () => deals(nora)), 1);
    same(await roundTrips(site, () => nora.model("firm.deal").write([ours], { name: "A" })), 3);
    await refused(nora.model("firm.deal").write([ours], { firm: south }), /record rule/);
  });

  test("a change holds from the next call, on every server", async () => {
    const both = await hire(north, south);
    await using other = new Site(site.url, [branch]);
    const seen = async () => [await deals(both), await deals(other.serving(both))];
    same(await seen(), [[ours], [ours]]);
    await both.model("res.user").set_preferences({ firm: south });
    same(await seen(), [[theirs], [theirs]]);
    await both.model("res.user").set_preferences({ sees_all: true });
    same(await seen(), [[ours, theirs], [ours, theirs]]);
    await site.sql(
      `delete from littoral."res_user-firm_firm" where "user" = $1 and firm = $2`,
      both.id,
      north,
    );
    same(await seen(), [[theirs], [theirs]]);
    const zoned = other.serving(both).withContext({ firm: north });
    same(await zoned.call("model.ir.date.today"), todayIn("UTC"));
  });

  test("names that read only cached models cost no round trip", async () => {
    same(await roundTrips(site, () => deals(nora)), 1);
  });

  test("an administrator's rule may read them, and no others", async () => {
    const group = await site.admin.model("ir.rule.group").make({ name: "Own", model: "firm.deal" });
    const ruleOn = (field, name) =>
      site.admin.model("ir.rule").make({
        rule_group: group,
        domain: JSON.stringify([[field, "in", { __class__: "Eval", v: name, d: [] }]]),
      });
    await ruleOn("firm", "firms");
    await refused(ruleOn("firm", "frims"), /cannot read "frims", only .*firms/);
    await refused(ruleOn("frim", "firms"), /no field "frim"/);
  });

  test("preferences that a module adds are offered, kept to their domain, and sent as context", async () => {
    const users = nora.model("res.user");
    const context = await users.get_preferences(true);
    same([context.firm, context["firm.rec_name"], context.sees_all], [north, "North", undefined]);
    const { sees_all, firms } = await users.get_preferences(false);
    same([sees_all, firms], [false, [north]]);
    assert("firm" in (await users.get_preferences_fields_view()).fields);
    assert(!("firm" in await site.admin.model("res.user").get_preferences(true)));
    await refused(users.set_preferences({ firm: south }), /does not allow "South"/);
    await refused(users.set_preferences({ firms: [["add", [south]]] }), /and nothing else/);
  });

  test("users run the handlers of their own preferences, and no others", async () => {
    const users = nora.model("res.user");
    same(await users.on_change({ id: nora.id, firm: north }, ["firm"]), { signature: "North" });
    same(await users.on_change_firm({ id: nora.id, firm: north }), { signature: "North" });
    await refused(users.on_change({ id: sam.id, firm: north }, ["firm"]), /may not read/);
    await refused(users.on_change({ id: nora.id }, ["firm", "desk"]), /may not read/);
    await refused(users.on_change_with({ id: nora.id }, ["login"]), /may not read/);
    await refused(
      users.on_change({ id: nora.id, write_uid: { id: sam.id } }, ["firm"]),
      /may not read/,
    );
  });
});

const Pass = defineModel("branch.pass", {
  string: "Pass",
  fields: {
    holder: fields.integer("Holder"),
    day: fields.date("Day", { default: (env) => env.today() }),
    due: fields.date("Due", { domain: [["due", "=", Today()]] }),
  },
});
const stamp = Pass.method(
  "stamp",
  (passes, env) => env.model("branch.pass").write(passes, { day: env.today() }),
);
Pass.method("queue", (passes, env) => enqueue(env, stamp, passes), { params: [], access: "write" });

Deno.test("today is where the context's firm is", async () => {
  using folder = new Folder();
  const template = folder.write(
    "day.odt",
    odt(lines("{{str(today)}}", "{{str(datetime.date.today())}}")),
  );
  const data = [
    access("branch.pass", ALL),
    reportAction("branch.pass", "day", { name: "Day", template }),
  ];
  await using site = await Site.open([onFirms({ models: [Pass], data })], { QUEUE_WORKER: "1" });
  const { north, nora, sam } = await staff(site);
  for (
    const [client, zone] of [
      [nora, "Pacific/Kiritimati"],
      [sam, "Pacific/Pago_Pago"],
      [sam.withContext({ firm: north }), "UTC"],
    ]
  ) {
    const [today, passes] = [todayIn(zone), client.model("branch.pass")];
    same(await client.call("model.ir.date.today"), today);
    same(await passes.default_get(["day"]), { day: today });
    const id = await passes.make({ due: today, day: null });
    await passes.queue([id]);
    await site.app.drain();
    same(await passes.one(id, "day"), today);
    const [, document] = await client.call("report.branch.pass.execute", [id], {});
    same(paragraphs(document), [`${today}`, `${today}`]);
  }
});

/** A site whose passes are ruled by a name. */
function ruledBy(holders, more = {}) {
  const domain = [["holder", "in", Eval("holders", [])]];
  const only = rule("branch.pass", "rule", {
    name: "Held",
    for: "global",
    modes: ["read"],
    domain,
  });
  const data = [access("branch.pass", ALL), only];
  return Site.open([onFirms({ models: [Pass], data, ruleNames: { holders }, ...more })]);
}

Deno.test("a name that reads other models is worked out for each call", async () => {
  await using site = await ruledBy(async (env) =>
    (await env.model("firm.unit").search()).map(({ places }) => places)
  );
  const [units, passes] = ["firm.unit", "branch.pass"].map((name) => site.admin.model(name));
  const id = await passes.make({ holder: 7 });
  same(await passes.search([]), []);
  await units.make({ places: 7 });
  same(await passes.search([]), [id]);
});

Deno.test("so is one that reads the clock; and a key that is not answered for is barred", async () => {
  let holder = 1;
  await using site = await ruledBy((env) => (env.today(), [holder]), {
    contextKeys: { default_holder: () => undefined },
  });
  const passes = site.admin.withContext({ default_holder: 9 }).model("branch.pass");
  const [first, second] = await passes.create([{ holder: 1 }, { holder: 2 }]);
  same(await passes.search([]), [first]);
  holder = 2;
  same(await passes.search([]), [second]);
  same(await passes.default_get(["holder"]), {});
});
