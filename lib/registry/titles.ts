// Declared texts, in the language of the running call.
import type { ButtonOptions } from "../declarations/behaviour.ts";
import type { Choices } from "../fields/field.ts";
import { msg, worded } from "../values/words.ts";
import type { Field, Model, ModelMethod } from "./model.ts";

/** The label of a model or a field. */
export function titleOf(subject: Model | Field): string {
  const context = "model" in subject
    ? `field:${subject.model.name},${subject.name}`
    : `model:${subject.name},string`;
  return worded(subject.string, { module: subject.module, context });
}

/** How messages name a field: `"Title" of "Book"`. */
export function labelOf(field: Field): string {
  return msg('"{field}" of "{model}"', { field: titleOf(field), model: titleOf(field.model) });
}

export function helpOf({ help = "", module, model, name }: Field): string {
  return worded(help, { module, context: `help:${model.name},${name}` });
}

/** The choices that a field declares, if it has a fixed list of them. */
export function choicesOf({ selection, module, model, name }: Field): Choices | undefined {
  if (typeof selection !== "object") return undefined;
  const place = { module, context: `selection:${model.name},${name}` };
  return selection.map(([value, label]) => [value, worded(label, place)]);
}

/** The texts of a button. */
export function buttonTexts(
  { button, module }: ModelMethod,
): Pick<ButtonOptions, "string" | "help" | "confirm"> {
  const { string, help, confirm } = button!;
  const text = (source: string): string => worded(source, { module });
  return { string: text(string), help: help && text(help), confirm: confirm && text(confirm) };
}
