import { defineModel, fields } from "littoral";
import { CONFIGURATION } from "./choices.ts";

/** Tryton's modules keep the texts of their errors in data files. Code finds one with `env.ref`. */
export const Message = defineModel("ir.message", {
  ...CONFIGURATION,
  string: "Message",
  recName: "text",
  fields: {
    text: fields.text("Text", { required: true, translate: true }),
    text_plural: fields.text("Plural text", { translate: true }),
  },
});
