import { BASE_FIELDS } from "../registry/base-fields.ts";
import { type Field, fieldOf, isReference, type Model } from "../registry/model.ts";
import { labelOf, titleOf } from "../registry/titles.ts";
import { own } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";

/** The first field of a path such as `author/name`, and what the path asks of it. */
export interface Step {
  readonly field: Field;
  /** `label` for `.translated`, `declared` for `:id`. */
  readonly form: "value" | "label" | "declared";
  /** The path from the field's target on. */
  readonly rest?: string;
}

const FIRST_STEP = /^([^/]*?)(\.translated|:id)?(?:\/(.*))?$/s;

export function stepOf(model: Model, path: string): Step {
  checkLimit("path length", path.split("/").length);
  const [, name, suffix, rest] = FIRST_STEP.exec(path)!;
  const field = fieldOf(model, name);
  const refusal = (fault: string): Error => new InputError(`The field ${labelOf(field)} ${fault}.`);
  if (suffix && rest !== undefined) throw new InputError(`"${suffix}" must end the path.`);
  if ((rest !== undefined || suffix === ":id") && !isLink(field)) {
    throw refusal("is not a relation");
  }
  if (suffix === ".translated" && !field.selection && !isReference(field)) {
    throw refusal("has no labels");
  }
  return { field, form: suffix === ":id" ? "declared" : suffix ? "label" : "value", rest };
}

export function isLink(field: Field): boolean {
  return field.related !== undefined || isReference(field);
}

/** Runs `work`, and names the column in any input error that it raises. */
export function inColumn<T>(heading: string, work: () => T): T {
  return locating(() => `Column ${shown(heading)}`, work);
}

/** A path as the web client's dialogs show it: `Author/Name`. */
export function headingOf(model: Model, path: string): string {
  const { field, form, rest } = stepOf(model, path);
  if (form === "declared") return `${titleOf(field)}:id`;
  if (form === "label") {
    return `${titleOf(field)} (${isReference(field) ? "model name" : "string"})`;
  }
  if (rest === undefined) return field.string;
  const below = field.related ? headingOf(field.related, rest) : own(BASE_FIELDS, rest)?.string;
  return `${titleOf(field)}/${below ?? rest}`;
}
