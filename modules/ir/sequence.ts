import { check, defineModel, fields, sql } from "littoral";
import { fillPlaceholders, PLACEHOLDERS_HELP } from "./placeholders.ts";

const help = PLACEHOLDERS_HELP;

export const SequenceType = defineModel("ir.sequence.type", {
  string: "Sequence Type",
  restricted: true,
  publicName: true,
  order: [["name", "ASC"]],
  fields: { name: fields.char("Name", { required: true, translate: true }) },
});

export const Sequence = defineModel("ir.sequence", {
  string: "Sequence",
  restricted: true,
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true }),
    sequence_type: fields.many2one("ir.sequence.type", "Type", {
      ondelete: "RESTRICT",
      help: "What it numbers. Settings offer only the sequences of their own type.",
    }),
    active: fields.boolean("Active", { default: true }),
    prefix: fields.char("Prefix", { strip: false, help }),
    suffix: fields.char("Suffix", { strip: false, help }),
    number_next: fields.integer("Next number", { required: true, default: 1 }),
    number_increment: fields.integer("Step", { required: true, default: 1 }),
    padding: fields.integer("Digits", {
      required: true,
      default: 0,
      help: "Zeros fill up a shorter number.",
    }),
  },
  constraints: {
    increment_positive: check(sql`number_increment > 0`, "The step of a sequence must be above 0."),
    padding_sensible: check(sql`padding between 0 and 50`, "A sequence has from 0 to 50 digits."),
  },
});

Sequence.validate(["prefix", "suffix"], (sequences, env) => {
  for (const { prefix, suffix } of sequences) fillPlaceholders(`${prefix} ${suffix}`, env);
});
