import assert from "node:assert/strict";
import {
  Button,
  defineModel,
  defineModule,
  defineWizard,
  expect,
  extendWizard,
  fields,
  group,
  StateAction,
  StateView,
  view,
  windowAction,
  wizardAction,
} from "littoral";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const Stop = defineModel("bus.stop", {
  string: "Stop",
  fields: { name: fields.char("Name"), route: fields.many2one("bus.route", "Route") },
});
const Route = defineModel("bus.route", {
  string: "Route",
  fields: {
    name: fields.char("Name"),
    code: fields.char("Code"),
    stops: fields.one2many("bus.stop", "route", "Stops"),
  },
});
// The test says in the name what the handler answers.
Route.onChange("name", ["name", "stops"], ({ name }) => ({ stops: JSON.parse(name) }));
Route.onChange("code", ["code"], ({ code }) => ({ stops: { add: [[Number(code), {}]] } }));

const Plan = defineWizard("bus.plan", {
  start: "ask",
  states: {
    ask: StateView("bus.stop", "long_form", [Button("Cancel", "end"), Button("Open", "open")]),
    open: StateAction("act_stop"),
  },
});
Plan.show(
  "ask",
  (_wizard, env) => env.context.brief ? { view: "short_form", buttons: ["end"] } : {},
);
Plan.expose(
  "count_stops",
  { params: [expect.text], readonly: true },
  (env, name) => env.model("bus.stop").count([["name", "=", name]]),
);

const bus = defineModule({
  name: "bus",
  depends: [res],
  models: [Stop, Route],
  wizards: [Plan],
  data: [
    group("planners", "Planners"),
    view("bus.stop", "long_form")`<form><field name="name"/><field name="route"/></form>`,
    view("bus.stop", "short_form")`<form><field name="name"/></form>`,
    windowAction("bus.stop", "act_stop", { name: "Stops" }),
    wizardAction(Plan, "act_plan", { name: "Plan", groups: ["planners"] }),
  ],
});

const Detour = extendWizard(Plan);
Detour.show("ask", async (_wizard, _env, next) => ({ ...await next() }));
Detour.launch("open", (_wizard, env) => env.context.routes ? { action: "act_route" } : {});

const tram = defineModule({
  name: "tram",
  depends: [bus],
  wizards: [Detour],
  data: windowAction("bus.route", "act_route", { name: "Routes" }),
});

suite("wizards that fit their steps, and lines at an index", [tram], async (test, site) => {
  const planner = await site.admin.newUser([await site.run((env) => env.ref("bus.planners"))]);

  test("a form takes another view and fewer buttons, and the others cannot be pressed", async () => {
    const shown = async (wizard) => {
      const { view } = await wizard.step();
      return [Object.keys(view.fields_view.fields).sort(), view.buttons.map(({ state }) => state)];
    };
    same(await shown(await planner.wizard("bus.plan")), [["id", "name", "route"], ["end", "open"]]);
    const brief = await planner.withContext({ brief: true }).wizard("bus.plan");
    same(await shown(brief), [["id", "name"], ["end"]]);
    await refused(brief.step("open"), /nor a button of its form/);
  });

  test("a state launches another action", async () => {
    for (const [routes, name] of [[false, "Stops"], [true, "Routes"]]) {
      const wizard = await planner.withContext({ routes }).wizard("bus.plan");
      await wizard.step();
      same((await wizard.step("open")).actions[0][0].name, name);
    }
  });

  test("a wizard's method is for those who may run it", async () => {
    const method = "wizard.bus.plan.count_stops";
    await planner.model("bus.stop").make({ name: "Quay" });
    same(await planner.call(method, "Quay"), 1);
    await refused(planner.call(method, 5), /Parameter 1/);
    await refused((await site.admin.newUser()).call(method, "Quay"), /may not run this wizard/);
  });

  test("a method cannot take a name of the protocol", async () => {
    const Wrong = extendWizard(Plan);
    Wrong.expose("execute", { params: [] }, () => null);
    const wrong = defineModule({ name: "wrong", depends: [tram], wizards: [Wrong] });
    await using other = new Site(site.url, [wrong]);
    await assert.rejects(other.migrate(), /it has a method "execute"/);
  });

  test("lines are added where the handler says", async () => {
    const stops = [{ id: -1, name: "x" }, { id: -2, name: "y" }];
    const after = async (edits) => {
      const form = { id: -9, name: JSON.stringify(edits), stops };
      const { add } = (await planner.model("bus.route").on_change(form, ["name"])).stops;
      const names = stops.filter(({ id }) => !edits.remove?.includes(id)).map(({ name }) => name);
      for (const [at, { name }] of add) names.splice(at, 0, name);
      return names.join("");
    };
    const [a, b, c] = [..."abc"].map((name) => ({ name }));
    same(await after({ add: [a, [0, b], [2, c]] }), "bxcya");
    same(await after({ add: [[1, a], [1, b]] }), "xbay");
    same(await after({ add: [[99, a], [-1, b]] }), "xyab");
    same(await after({ add: [[1, a]], remove: [-1] }), "ya");
  });

  test("an index is a whole number, on a list that the handler knows", async () => {
    const change = (values) =>
      planner.model("bus.route").on_change({ id: -9, ...values }, Object.keys(values));
    same((await change({ code: "0" })).stops.add.map(([at]) => at), [0]);
    await assert.rejects(change({ code: "1" }));
    await assert.rejects(change({ name: '{"add": [[0.5, {}]]}' }));
  });
});
