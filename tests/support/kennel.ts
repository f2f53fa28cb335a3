// A module with every kind of relation, whose stored texts are canaries: each occurs in one cell.
import {
  Button,
  defineModel,
  defineModule,
  defineWizard,
  fields,
  StateTransition,
  StateView,
  view,
  wizardAction,
} from "littoral";
import { res } from "../../modules/res/mod.ts";

/** Each model's relations. `inverse` makes a one2many, and `through` a many2many. */
export const RELATIONS = {
  tag: { houses: { to: "house", through: ["tag", "house"] } },
  vet: { dogs: { to: "dog", inverse: "vet" } },
  house: {
    dogs: { to: "dog", inverse: "house" },
    tags: { to: "tag", through: ["house", "tag"] },
  },
  dog: {
    house: { to: "house", isOwner: true },
    vet: { to: "vet" },
    visits: { to: "visit", inverse: "dog" },
  },
  visit: { dog: { to: "dog", isOwner: true } },
  link: { house: { to: "house", isOwner: true }, tag: { to: "tag", isOwner: true } },
};

export const MODELS = Object.keys(RELATIONS);
export const IDS = [1, 2, 3, 4];
export const CANARY = /canary\d{4}/g;

function relation({ to, inverse, through, isOwner }) {
  const target = `kennel.${to}`;
  if (inverse) return fields.one2many(target, inverse, "Lines");
  if (through) return fields.many2many(target, "Links", { through: ["kennel.link", ...through] });
  return fields.many2one(target, "Link", isOwner ? { required: true, ondelete: "CASCADE" } : {});
}

const models = MODELS.map((name) => {
  const relations = Object.entries(RELATIONS[name]).map(([key, each]) => [key, relation(each)]);
  const Model = defineModel(`kennel.${name}`, {
    string: name,
    accessFrom: name === "visit" ? "dog" : undefined,
    foundBy: ["secret"],
    fields: {
      name: fields.char("Name"),
      secret: fields.char("Secret"),
      grade: fields.integer("Grade", { required: true, default: 0 }),
      // Handlers are trusted with fields, so no field access is put on the two that they use.
      badge: fields.char("Badge"),
      stamp: fields.char("Stamp"),
      ...Object.fromEntries(relations),
    },
  });
  Model.onChange("grade", ["secret"], ({ secret }) => ({ stamp: secret }));
  Model.button(
    "press",
    { string: "Press" },
    (rows, env) => env.model(`kennel.${name}`).write(rows, { stamp: "Pressed" }),
  );
  return Model;
});

const Dog = models[MODELS.indexOf("dog")];
Dog.onChange("vet", ["vet"], async (dog) => ({ stamp: (await dog.vet)?.badge }));

const Choice = defineModel("kennel.choice", {
  string: "Choice",
  kind: "form",
  fields: { vet: fields.many2one("kennel.vet", "Vet") },
});
const Refer = defineWizard("kennel.refer", {
  start: "choose",
  states: {
    choose: StateView("kennel.choice", "choice_form", [Button("Refer", "refer")]),
    refer: StateTransition(),
  },
});
Refer.transition("refer", async (wizard, env) => {
  const vet = await wizard.form("choose").vet;
  await env.model("kennel.dog").write(await wizard.records("kennel.dog"), { stamp: vet?.badge });
  return "end";
});

export const kennel = defineModule({
  name: "kennel",
  depends: [res],
  open: true,
  models: [...models, Choice],
  wizards: [Refer],
  data: [
    view("kennel.choice", "choice_form")`<form><field name="vet"/></form>`,
    wizardAction(Refer, "act_refer", { name: "Refer", on: ["kennel.dog"] }),
  ],
});

/** The rows of every table, by model. */
export function someTables(random: (below: number) => number) {
  let count = 0;
  // The random digits come first, so that the order of the texts is not that of the ids.
  const canary = () => `canary${10 + random(90)}${10 + count++}`;
  const rowOf = (model, id) => {
    const links = Object.entries(RELATIONS[model]).filter(([, each]) => isSingle(each));
    return {
      ...{ id, name: canary(), secret: canary(), badge: canary(), grade: random(3) },
      ...Object.fromEntries(links.map(([name]) => [name, IDS[random(IDS.length)]])),
    };
  };
  return Object.fromEntries(MODELS.map((model) => [model, IDS.map((id) => rowOf(model, id))]));
}

export function isSingle({ inverse, through }): boolean {
  return !inverse && !through;
}
