import { type Data, defineModel, fields, record, ValidationError } from "littoral";
import { isMigrating } from "../../lib/system/declared.ts";
import { ENGLISH, storesUnicode } from "../../lib/system/languages.ts";
import { CONFIGURATION } from "./choices.ts";
import { usualValues, usualValuesInAscii } from "./usual-formats.ts";
const { formats } = ENGLISH;

const mark = (string: string, usual: string) =>
  fields.char(string, { default: usual, strip: false, size: 3 });
const grouping = (string: string) =>
  fields.char(string, {
    required: true,
    default: "[3, 3, 0]",
    help: "The sizes of the groups of digits, from the right. A last 0 repeats the one before.",
  });
const position = (string: string) => fields.integer(string, { required: true, default: 1 });

export const Language = defineModel("ir.lang", {
  ...CONFIGURATION,
  string: "Language",
  publicName: true,
  foundBy: ["code"],
  order: [["name", "ASC"]],
  fields: {
    code: fields.char("Code", { required: true, size: 16, help: "Such as fr, or fr_CA." }),
    name: fields.char("Name", { required: true }),
    translatable: fields.boolean("Translatable", {
      help: "Users may choose it, and translate records into it.",
    }),
    parent: fields.char("Falls back on", { help: "The code of the language to try next." }),
    direction: fields.selection([["ltr", "Left to right"], ["rtl", "Right to left"]], "Direction", {
      required: true,
      default: "ltr",
    }),
    date: fields.char("Date format", {
      required: true,
      default: formats.date,
      help: "%d is the day, %m the month and %Y the year.",
    }),
    grouping: grouping("Grouping"),
    decimal_point: mark("Decimal point", formats.decimal_point),
    thousands_sep: mark("Thousands separator", formats.thousands_sep),
    mon_grouping: grouping("Grouping of amounts"),
    mon_decimal_point: mark("Decimal point of amounts", formats.mon_decimal_point),
    mon_thousands_sep: mark("Thousands separator of amounts", formats.mon_thousands_sep),
    positive_sign: mark("Positive sign", formats.positive_sign),
    negative_sign: mark("Negative sign", formats.negative_sign),
    p_sign_posn: position("Place of the positive sign"),
    n_sign_posn: position("Place of the negative sign"),
    p_cs_precedes: fields.boolean("Symbol before positive amounts", { default: true }),
    n_cs_precedes: fields.boolean("Symbol before negative amounts", { default: true }),
    p_sep_by_space: fields.boolean("Space in positive amounts"),
    n_sep_by_space: fields.boolean("Space in negative amounts"),
  },
});

Language.override("create", async (next, languages, env) => {
  const usual = await storesUnicode(env) ? usualValues : usualValuesInAscii;
  return await next(languages.map((values) => ({ ...usual(values.code ?? ""), ...values })));
});

// A broken format would fail every call, or every form.
Language.validate("all", async (languages, env) => {
  for (const { code, date, grouping, mon_grouping, decimal_point, thousands_sep } of languages) {
    if (![grouping, mon_grouping].every((sizes) => /^\[\s*(\d\s*(,\s*\d\s*)*)?\]$/.test(sizes))) {
      throw new ValidationError("A grouping is a list of digits, such as [3, 3, 0].");
    }
    if (![/%d/, /%[mbB]/, /%[yY]/].every((part) => part.test(date))) {
      throw new ValidationError("A date format needs a day, a month and a year.");
    }
    if (!decimal_point || decimal_point === thousands_sep) {
      throw new ValidationError("The decimal point must differ from the thousands separator.");
    }
    if (!isMigrating(env) && await env.model("ir.lang").count([["code", "=", code]]) > 1) {
      throw new ValidationError("Another language has this code.");
    }
  }
});

/** Those that the web client has. */
const CODES = "en bg ca cs de es es_419 et fa fi fr hu id it lo lt nl pl pt ro ru sl tr uk zh_CN"
  .split(" ");
const TRANSLATED = ["en", "fr", "de"];

export const languages: Data = CODES.map((code) =>
  record(
    "ir.lang",
    `lang_${code.toLowerCase()}`,
    { code, translatable: TRANSLATED.includes(code) },
    { noupdate: true },
  )
);
