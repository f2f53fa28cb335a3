import {
  Bool,
  defineModel,
  Eval,
  fields,
  index,
  Not,
  sql,
  unique,
  ValidationError,
} from "littoral";
import { placeholderProblem, reloadCatalogs } from "../../lib/system/languages.ts";
const isShipped = { readonly: Bool(Eval("module")) };

/** The texts of the screen, which have no record, and the values of translated fields, which have one. */
export const Translation = defineModel("ir.translation", {
  string: "Translation",
  restricted: true,
  recName: "src",
  foundBy: ["value"],
  fields: {
    lang: fields.selection("get_languages", "Language", { required: true }),
    src: fields.text("Source", {
      states: isShipped,
      help: "The English text, exactly as it is declared.",
    }),
    src_plural: fields.text("Plural source", { states: isShipped }),
    value: fields.text("Translation"),
    value_plural: fields.text("Plurals", {
      states: { invisible: Not(Eval("src_plural")) },
      help: "One form a line.",
    }),
    shipped: fields.text("The module's translation", { readonly: true, copy: false }),
    shipped_plural: fields.text("The module's plurals", { readonly: true, copy: false }),
    fuzzy: fields.boolean("Outdated", { help: "The source has changed since, so it is not used." }),
    module: fields.char("Module", { readonly: true, copy: false }),
    type: fields.char("Type", { required: true, default: "text", states: isShipped }),
    name: fields.char("Place", {
      states: isShipped,
      help: "With none, it holds wherever the text stands.",
    }),
    res_id: fields.integer("Record", { states: isShipped }),
  },
  constraints: {
    of_record: unique(
      ["name", "res_id", "lang"],
      "The record has a translation in this language.",
      { where: sql`res_id is not null` },
    ),
    of_screen: index(sql`lang, module`, { where: sql`res_id is null` }),
  },
});

Translation.choices(
  "lang",
  [],
  async (_form, env) => (await env.model("ir.lang").search()).map(({ code, name }) => [code, name]),
);

Translation.validate("all", (translations, env) => {
  const ofScreen = translations.filter(({ res_id }) => res_id === null);
  for (const { src, src_plural, value, value_plural } of ofScreen) {
    const problem = placeholderProblem(src ?? "", src_plural, [
      value ?? "",
      ...value_plural?.split("\n") ?? [],
    ]);
    if (problem) throw new ValidationError(problem);
  }
  // Servers keep the texts of the screen in memory, and the names of actions.
  reloadCatalogs(env);
});

Translation.override("delete", async (next, translations, env) => {
  await next(translations);
  reloadCatalogs(env);
});
