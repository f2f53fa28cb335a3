// A module with every kind of text. As a program, it is an app whose catalogues are in LOCALE.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import {
  Button,
  ConcurrencyError,
  Decimal,
  defineModel,
  defineModule,
  defineWizard,
  enqueue,
  expect,
  extendModel,
  extendWizard,
  fields,
  menu,
  msg,
  plural,
  StateAction,
  StateView,
  Temporal,
  unique,
  UserError,
  view,
  windowAction,
  wizardAction,
} from "littoral";
import { createApp } from "littoral/server";
import { res } from "../../modules/res/mod.ts";
import { Folder } from "./folder.ts";

const Loaf = defineModel("bakery.loaf", {
  string: "Loaf",
  fields: {
    name: fields.char("Recipe", { translate: true, help: "As on the shelf." }),
    flour: fields.selection([["rye", "Rye"], ["spelt", "Spelt"], ["wheat", "Wheat"]], "Flour"),
    crust: fields.char("Crust"),
    rind: fields.char("Crust"),
  },
  constraints: { once: unique(["name"], "This recipe is taken.") },
});

Loaf.button("bake", { string: "Bake", help: "Heats the oven.", confirm: "Bake it now?" }, () => {
  throw new UserError("The oven is cold.", "Light it first.");
});

Loaf.button("slice", { string: "Slice" }, (loaves, env) => env.warn(loaves, "It is still warm."));

Loaf.button("weigh", { string: "Weigh" }, () => {
  throw new ConcurrencyError("The scales are in use.");
});

const counted = (count) => plural("{count} loaf", "{count} loaves", { count });
const OPEN = { access: "read", readonly: false };

Loaf.expose("count", { ...OPEN, params: [expect.integer] }, (_env, count) => counted(count));

Loaf.expose("offer", { ...OPEN, params: [] }, () =>
  msg("{name} costs {price} from {day}.", {
    name: "{price}",
    price: new Decimal("2.50"),
    day: Temporal.PlainDate.from("2027-01-31"),
  }));

const stamp = Loaf.method(
  "stamp",
  (loaves, env) => env.model("bakery.loaf").write(loaves, { crust: counted(2) }),
);
Loaf.method("stamp_later", (loaves, env) => enqueue(env, stamp, loaves), { ...OPEN, params: [] });
Loaf.job("sweep", "Sweep the floor", () => {});

const Batch = defineModel("bakery.batch", { string: "Batch", kind: "form" });

const Knead = defineWizard("bakery.knead", {
  start: "ask",
  states: {
    ask: StateView("bakery.batch", null, [Button("Rest", "end"), Button("Knead", "show")]),
    show: StateAction("bakery.act_loaf"),
  },
});
Knead.launch("show", () => ({ name: "Kneaded Loaves", data: { name: "not a text" } }));

/** A version of the module. Its menu entry is named `entry`. */
export function bakery(locale: URL, { entry = "Bakery", data = [] } = {}) {
  return defineModule({
    name: "bakery",
    depends: [res],
    locale,
    models: [Loaf, Batch],
    wizards: [Knead],
    data: [
      view("bakery.loaf", "loaf_form")`
        <form>
          <group id="dough" string="Dough &amp; &lt;salt&gt;"><field name="flour"/></group>
          <button name="bake"/>
        </form>`,
      windowAction("bakery.loaf", "act_loaf", { name: "Loaves", tabs: [{ name: "Fresh" }] }),
      wizardAction(Knead, "act_knead", { name: "Knead Dough", on: ["bakery.loaf"] }),
      menu("menu_bakery", { name: entry }),
      menu("menu_loaf", { parent: "menu_bakery", action: "act_loaf" }),
      menu("menu_stale", { parent: "menu_bakery", name: "Loaves" }),
      data,
    ],
  });
}

/** A later module, whose texts are the bakery's words in other senses. */
export function pastry(locale: URL, base) {
  const Tart = extendModel("bakery.loaf", {
    constraints: { one_rind: unique(["rind"], "This recipe is taken.") },
  });
  Tart.alter("flour", ({ selection }) => ({
    string: "Batch",
    selection: [...selection, ["nut", "Almond"]],
  }));
  return defineModule({
    name: "pastry",
    depends: [base],
    locale,
    models: [Tart],
    wizards: [extendWizard(Knead, { buttons: { ask: [Button("Slice", "show")] } })],
    data: view("bakery.loaf", "tart_form", { inherit: "bakery.loaf_form" })`
      <data>
        <xpath expr="//group[@string='Dough &amp; &lt;salt&gt;']">
          <label id="fresh" string="Fresh"/>
        </xpath>
      </data>`,
  });
}

/** A module's folder, with this file as its code. */
export class Shelf extends Folder {
  readonly locale = new URL(
    "locale/",
    this.write("bakery.ts", readFileSync(new URL(import.meta.url))),
  );

  read(code: string): string {
    return readFileSync(new URL(`${code}.po`, this.locale), "utf8");
  }

  /** Each entry is its own lines, or a text and its translation. */
  catalogue(code: string, ...entries): void {
    const spelled = (entry) =>
      Array.isArray(entry)
        ? `msgid ${JSON.stringify(entry[0])}\nmsgstr ${JSON.stringify(entry[1])}`
        : entry;
    this.write(`locale/${code}.po`, entries.map(spelled).join("\n\n") + "\n");
  }
}

if (import.meta.main) {
  const app = createApp({ modules: [bakery(pathToFileURL(Deno.env.get("LOCALE")))] });
  await (await import("littoral/cli")).runCommand(app, Deno.args);
}
