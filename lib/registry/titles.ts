// Declared texts, in the language of the running call.
import type { ButtonOptions } from "../declarations/behaviour.ts";
import type { Choices } from "../fields/field.ts";
import { msg, worded } from "../values/words.ts";
import type { Field, Model, ModelConstraint, ModelMethod } from "./model.ts";

/** The module whose catalogue has the framework's own texts. */
export const FRAMEWORK_MODULE = "ir";

/** The English texts of a model or a field. */
export function textsOf(subject: Model | Field): string[] {
  if (!("model" in subject)) return [subject.string];
  const { string, help, selection } = subject;
  const labels = typeof selection === "object" ? selection.map(([, label]) => label) : [];
  return [string, ...help ? [help] : [], ...labels];
}

/** The module that gave a model or a field one of its texts. */
export function authorOf(subject: Model | Field, text: string): string {
  const later = subject.laterTexts?.get(text);
  if (later || !("model" in subject)) return later ?? subject.module;
  if (subject.original) return authorOf(subject.original, text);
  return subject.isBase ? FRAMEWORK_MODULE : subject.module;
}

function wordedIn(subject: Model | Field, context: string, text: string): string {
  return worded(text, { module: authorOf(subject, text), context });
}

/** A field that shows another takes that one's translations. */
function catalogueName({ original, model, name }: Field): string {
  return `${(original?.model ?? model).name},${name}`;
}

/** The label of a model or a field. */
export function titleOf(subject: Model | Field): string {
  const context = "model" in subject
    ? `field:${catalogueName(subject)}`
    : `model:${subject.name},string`;
  return wordedIn(subject, context, subject.string);
}

/** How messages name a field: `"Title" of "Book"`. */
export function labelOf(field: Field): string {
  return msg('"{field}" of "{model}"', { field: titleOf(field), model: titleOf(field.model) });
}

export function helpOf(field: Field): string {
  return wordedIn(field, `help:${catalogueName(field)}`, field.help ?? "");
}

/** The choices that a field declares, if it has a fixed list of them. */
export function choicesOf(field: Field): Choices | undefined {
  const { selection } = field;
  if (typeof selection !== "object") return undefined;
  const context = `selection:${catalogueName(field)}`;
  return selection.map(([value, label]) => [value, wordedIn(field, context, label)]);
}

/** The texts of a button. */
export function buttonTexts(
  { button, module }: ModelMethod,
): Pick<ButtonOptions, "string" | "help" | "confirm"> {
  const { string, help, confirm } = button!;
  const text = (part: string, source: string): string =>
    worded(source, { module, context: `model:ir.model.button,${part}` });
  return {
    string: text("string", string),
    help: help && text("help", help),
    confirm: confirm && text("confirm", confirm),
  };
}

export function constraintMessage({ message, module }: ModelConstraint): string {
  return worded(message, { module });
}
