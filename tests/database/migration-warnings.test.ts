import assert from "node:assert/strict";
import {
  access,
  defineModel,
  defineModule,
  defineWizard,
  fields,
  rule,
  StateTransition,
  wizardAction,
} from "littoral";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const SOILS = [["clay", "Clay"], ["sand", "Sand"]];
const FIRST = {
  name: fields.char("Name"),
  yield: fields.numeric("Yield", { digits: [6, 3] }),
  slope: fields.float("Slope"),
  soil: fields.selection(SOILS, "Soil"),
  layers: fields.multiselection(SOILS, "Layers"),
};
const PLOTS = [
  { name: "Long meadow", yield: "1.125", slope: 120.5, soil: "clay", layers: ["clay", "sand"] },
  { name: "Hill pasture", yield: "2.500", slope: 0.5, soil: "sand", layers: ["sand"] },
  { name: "Bög" },
];

/** A version of one module. A field given as undefined is removed. */
function farm(changed = {}, { models = [], ...parts } = {}) {
  const declared = Object.entries({ ...FIRST, ...changed }).filter(([, field]) => field);
  const Plot = defineModel("farm.plot", { string: "Plot", fields: Object.fromEntries(declared) });
  const usual = { name: "farm", depends: [res], open: true };
  return defineModule({ ...usual, models: [Plot, ...models], ...parts });
}

async function warningsOf({ url }, module, options = {}) {
  await using site = new Site(url, [module]);
  return (await site.migrate(options)).warnings;
}

function matchEach(warnings, ...patterns) {
  same(warnings.length, patterns.length, warnings.join("\n"));
  patterns.forEach((pattern, at) => assert.match(warnings.toSorted()[at], pattern));
}

const DRY = { dryRun: true };

Deno.test("what a migration warns of", async (t) => {
  await using site = await Site.open([farm()]);
  const { admin } = site;
  const plots = await admin.model("farm.plot").create(PLOTS);

  await t.step("the models that are open to every user", async () => {
    const models = [
      defineModel("farm.barn", { string: "Barn" }),
      defineModel("farm.safe", { string: "Safe", restricted: true }),
      defineModel("farm.till", { string: "Till" }),
      defineModel("farm.query", { string: "Query", kind: "form" }),
      defineModel("farm.row", {
        string: "Row",
        accessFrom: "plot",
        fields: { plot: fields.many2one("farm.plot", "Plot", { required: true }) },
      }),
    ];
    const version = (parts) => farm({}, { models, data: access("farm.till", ["read"]), ...parts });
    matchEach(
      await warningsOf(site, version({ open: false }), DRY),
      /^Module farm leaves these models open to every user: farm.plot, farm.barn\. Give/,
    );
    same(await warningsOf(site, version({ open: true }), DRY), []);
    same(await warningsOf(site, version({ open: false, strict: true }), DRY), []);
  });

  await t.step("a wizard action whose wizard has gone", async () => {
    const Sow = defineWizard("farm.sow", { start: "sow", states: { sow: StateTransition() } });
    Sow.transition("sow", () => "end");
    const data = wizardAction(Sow, "act_sow", { name: "Sow" });
    await using before = await Site.open([farm({}, { data, wizards: [Sow] })], {}, site.url);
    await before.admin.model("ir.action.wizard").make({ name: "Resow", wiz_name: "farm.sow" });
    const declared = /^Module farm, record act_sow: there is no wizard farm.sow\. List it/;
    const own = /^The action "Resow" cannot work: there is no wizard farm.sow/;
    matchEach(await warningsOf(site, farm({}, { data }), DRY), declared, own);
    await assert.rejects(warningsOf(site, farm({}, { data, strict: true }), DRY), {
      message: declared,
    });
    await site.sql("update littoral.ir_action_wizard set active = false where name = 'Resow'");
    same((await site.migrate()).warnings, []);
  });

  await t.step("a rule on a field that goes is refused, by its name", async () => {
    await using restrict = new Restrictions(admin);
    const id = await restrict.rule("farm.plot", [["soil", "=", "clay"]]);
    const problem = /record rule "House rule" \(id \d+\) on farm.plot .* no field "soil"/;
    await assert.rejects(warningsOf(site, farm({ soil: undefined })), problem);
    same(await admin.model("farm.plot").search([]), [plots[0]]);

    const rules = admin.model("ir.rule.group");
    await rules.write([id], { active: false });
    await using later = await Site.open([farm({ soil: undefined })], {}, site.url);
    await refused(later.admin.model("ir.rule.group").write([id], { active: true }), /"soil"/);

    await site.sql("update littoral.ir_rule_group set active = true where id = $1", id);
    matchEach((await later.migrate()).warnings, problem);
    const unrelated = farm({ soil: undefined, slope: undefined });
    matchEach(await warningsOf(site, unrelated, DRY), problem);
    await site.migrate();
  });

  await t.step("a scoped field's new type or target must fit its stored values", async () => {
    const scoped = (rent, owner = "res.user") =>
      farm({
        rent: fields.scoped("shop", rent),
        owner: fields.scoped("shop", fields.many2one(owner, "Owner")),
      });
    await using later = await Site.open([scoped(fields.char("Rent"))], {}, site.url);
    const write = (values) => later.admin.model("farm.plot").write([plots[0]], values);
    await write({ rent: "a hen", owner: admin.id });
    const numeric = scoped(fields.numeric("Rent"));
    await assert.rejects(warningsOf(site, numeric), /farm.plot.rent: .* read as numeric/);
    await assert.rejects(
      warningsOf(site, scoped(fields.char("Rent"), "res.group")),
      /farm.plot.owner: .* records of res.user/,
    );
    await write({ rent: "12.5" });
    same(await warningsOf(site, numeric, DRY), []);
    await site.migrate();
  });

  await t.step("how many stored values no longer fit, once", async () => {
    const narrow = farm({
      name: fields.char("Name", { size: 3 }),
      yield: fields.numeric("Yield", { digits: [6, 1] }),
      slope: fields.float("Slope", { digits: [2, 1] }),
      soil: fields.selection(SOILS.slice(1), "Soil"),
      layers: fields.multiselection(SOILS.slice(0, 1), "Layers"),
    });
    matchEach(
      await warningsOf(site, narrow),
      /^1 stored value of farm.plot.slope no longer fits/,
      /^1 stored value of farm.plot.soil /,
      /^1 stored value of farm.plot.yield /,
      /^2 stored values of farm.plot.layers no longer fit /,
      /^2 stored values of farm.plot.name /,
    );
    same(await warningsOf(site, narrow), []);
    same(await warningsOf(site, farm()), []);
  });

  await t.step("a rename without renamedFrom, which can still be given", async () => {
    const renamed = (options) => farm({ name: undefined, title: fields.char("Title", options) });
    matchEach(
      await warningsOf(site, renamed()),
      /"name" of farm.plot still holds 3 values.* If "title" .* renamedFrom: "name"/,
    );
    const late = renamed({ renamedFrom: "name" });
    const fill = (title) =>
      site.sql("update littoral.farm_plot set title = $1 where id = $2", title, plots[2]);
    await fill("Typed since");
    await assert.rejects(warningsOf(site, late), /both its column and "name" exist/);
    await fill(null);
    same(await warningsOf(site, late), []);
    same(
      await site.sql("select title from littoral.farm_plot order by id"),
      PLOTS.map(({ name }) => ({ title: name })),
    );
  });
});

Deno.test("deactivating a module names what opens, and the links that nothing guards", async () => {
  const Lease = defineModel("estate.lease", {
    string: "Lease",
    restricted: true,
    fields: { plot: fields.many2one("farm.plot", "Plot") },
  });
  const estate = defineModule({
    name: "estate",
    depends: [farm()],
    models: [Lease],
    data: [
      access("farm.plot", ["read"]),
      access("farm.plot", [], { field: "yield" }),
      access("estate.lease", ["read"]),
      rule("farm.plot", "rule_clay", { name: "Clay", for: "global", domain: [["id", ">", 0]] }),
    ],
  });
  await using site = await Site.open([estate]);
  matchEach(
    (await site.migrate({ deactivate: ["estate"] })).warnings,
    /^Nothing guards these links .*: estate_lease.plot\. /,
    /^farm.plot has lost its last access row, and becomes open/,
    /^farm.plot has lost its last record rule/,
    /^farm.plot.yield has lost its last access row/,
  );
  same((await site.migrate({ activate: ["estate"] })).warnings, []);
});
