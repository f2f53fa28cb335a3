import { BASE_FIELDS } from "../registry/base-fields.ts";
import { type Field, fieldOf, isLink, isReference, type Model } from "../registry/model.ts";
import { labelOf, titleOf } from "../registry/titles.ts";
import { own } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import type { Language } from "../values/language.ts";
import { checkLimit } from "../values/limits.ts";
import { msg, worded } from "../values/words.ts";

/** The first field of a path such as `author/name`, and what the path asks of it. */
export interface Step {
  readonly field: Field;
  /** `label` for `.translated`, `declared` for `:id`. */
  readonly form: "value" | "label" | "declared";
  /** The code in `:lang=fr`. */
  readonly language?: string;
  /** The path from the field's target on. */
  readonly rest?: string;
}

const FIRST_STEP = /^([^/]*?)(\.translated|:id|:lang=([^/]*))?(?:\/(.*))?$/s;

export function stepOf(model: Model, path: string): Step {
  checkLimit("path length", path.split("/").length);
  const [, name, suffix, language, rest] = FIRST_STEP.exec(path)!;
  const field = fieldOf(model, name);
  const about = { field: labelOf(field) };
  if (suffix && rest !== undefined) {
    throw new InputError(msg('"{suffix}" must end the path.', { suffix }));
  }
  if ((rest !== undefined || suffix === ":id") && !isLink(field)) {
    throw new InputError(msg("The field {field} is not a relation.", about));
  }
  if (suffix === ".translated" && !hasLabels(field)) {
    throw new InputError(msg("The field {field} has no labels.", about));
  }
  if (language !== undefined && !field.translate) {
    throw new InputError(msg("The field {field} is not translated.", about));
  }
  const form = suffix === ":id" ? "declared" : suffix === ".translated" ? "label" : "value";
  return { field, form, language, rest };
}

export function hasLabels(field: Field): boolean {
  return field.selection !== undefined || isReference(field);
}

/** Runs `work`, and names the column in any input error that it raises. */
export function inColumn<T>(heading: string, work: () => T): T {
  return locating(() => msg("Column {heading}", { heading: shown(heading) }), work);
}

/** A path as the web client's dialogs show it: `Author/Name`. */
export function headingOf(model: Model, path: string, languages: readonly Language[]): string {
  const { field, form, language, rest } = stepOf(model, path);
  const title = titleOf(field);
  if (form === "declared") return `${title}:id`;
  if (form === "label") return labelsHeading(field);
  if (language !== undefined) {
    return `${title} (${languages.find(({ code }) => code === language)?.name ?? language})`;
  }
  if (rest === undefined) return title;
  const below = field.related
    ? headingOf(field.related, rest, languages)
    : worded(own(BASE_FIELDS, rest)?.string ?? "");
  return `${title}/${below || rest}`;
}

/** The heading of a field's `.translated`. */
export function labelsHeading(field: Field): string {
  return isReference(field)
    ? msg("{field} (model name)", { field: titleOf(field) })
    : msg("{field} (string)", { field: titleOf(field) });
}
