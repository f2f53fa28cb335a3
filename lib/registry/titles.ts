// Declared texts, in the language of the running call.
import type { ButtonOptions } from "../declarations/behaviour.ts";
import type { Choices } from "../fields/field.ts";
import { msg, worded } from "../values/words.ts";
import type { Field, Model, ModelMethod } from "./model.ts";

/** A field that shows another takes that one's translations. */
function catalogueName({ original, model, name }: Field): string {
  return `${(original?.model ?? model).name},${name}`;
}

/** The label of a model or a field. */
export function titleOf(subject: Model | Field): string {
  const context = "model" in subject
    ? `field:${catalogueName(subject)}`
    : `model:${subject.name},string`;
  return worded(subject.string, { module: subject.module, context });
}

/** How messages name a field: `"Title" of "Book"`. */
export function labelOf(field: Field): string {
  return msg('"{field}" of "{model}"', { field: titleOf(field), model: titleOf(field.model) });
}

export function helpOf(field: Field): string {
  return worded(field.help ?? "", {
    module: field.module,
    context: `help:${catalogueName(field)}`,
  });
}

/** The choices that a field declares, if it has a fixed list of them. */
export function choicesOf(field: Field): Choices | undefined {
  const { selection, module } = field;
  if (typeof selection !== "object") return undefined;
  const place = { module, context: `selection:${catalogueName(field)}` };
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
