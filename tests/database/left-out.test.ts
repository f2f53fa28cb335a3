import assert from "node:assert/strict";
import {
  access,
  Button,
  defineModel,
  defineModule,
  defineWizard,
  extendModel,
  extendWizard,
  fields,
  record,
  rule,
  StateView,
  view,
  windowAction,
  wizardAction,
  xmlData,
} from "littoral";
import { res } from "../../modules/res/mod.ts";
import { Folder } from "../support/folder.ts";
import { Site } from "../support/site.ts";

const model = (name, declared = {}) => defineModel(name, { string: "Thing", fields: declared });
const wizard = (name, form) =>
  defineWizard(name, { start: "a", states: { a: StateView(form, null, [Button("End", "end")]) } });

Deno.test("what a module leaves out of its lists", async (t) => {
  await using site = await Site.open([res]);
  const migrate = async (parts) => {
    const module = defineModule({ name: "attic", depends: [res], ...parts });
    await using other = new Site(site.url, [module]);
    return await other.migrate();
  };

  await t.step("a model is named with `models`, wherever it is first missed", async () => {
    using folder = new Folder();
    const name = model("attic.box").name;
    const file = folder.write(
      "a.xml",
      `<tryton><data><record model="${name}" id="a"/></data></tryton>`,
    );
    const cases = {
      relation: { models: [model("attic.lid", { box: fields.many2one(name, "Box") })] },
      extension: { models: [extendModel(name)] },
      wizard: { wizards: [wizard("attic.pack", name)] },
      view: { data: view(name, "form")`<form/>` },
      window: { data: windowAction(name, "act", { name: "Boxes" }) },
      toolbar: { data: windowAction("res.user", "act", { name: "Users", on: [name] }) },
      access: { data: access(name, ["read"]) },
      rule: { data: rule(name, "own", { name: "Own", domain: [], for: "global" }) },
      record: { data: record(name, "first", {}) },
      xml: { data: xmlData(file) },
    };
    for (const [title, parts] of Object.entries(cases)) {
      const message = /Module attic, .*attic.box is defined, but no module lists it.*`models`/;
      await assert.rejects(migrate(parts), message, title);
    }
    await assert.rejects(site.run((env) => env.model(name)), /its module's `models`/);
  });

  await t.step("a wizard is named with `wizards`", async () => {
    const Tidy = wizard("attic.tidy", "res.user");
    const cases = [
      { data: wizardAction(Tidy, "act", { name: "Tidy" }) },
      { wizards: [extendWizard(Tidy)] },
    ];
    for (const parts of cases) await assert.rejects(migrate(parts), /attic.tidy is .*`wizards`/);
  });

  await t.step("a name that nobody defines is not blamed on the list", async () => {
    const models = [model("attic.lid", { box: fields.many2one("attic.bx", "Box") })];
    await assert.rejects(migrate({ models }), /there is no model attic.bx. Mend the name/);
  });

  await t.step("one that is dropped later is a warning, and refused if strict", async () => {
    const data = wizardAction({ name: "attic.sweep" }, "act", { name: "Sweep" });
    await migrate({ data, wizards: [wizard("attic.sweep", "res.user")] });
    wizard("attic.sweep", "res.user");
    assert.match((await migrate({ data })).warnings.join(), /attic.sweep is .*`wizards`/);
    await assert.rejects(migrate({ data, strict: true }), /attic.sweep is .*`wizards`/);
  });
});
