import { Draft, setLines } from "../orm/rows/draft.ts";
import {
  about,
  type Field,
  fieldOf,
  isReference,
  type Model,
  parseValue,
} from "../registry/model.ts";
import { entryOf, isDictionary } from "../values/collections.ts";
import * as expect from "../values/expect.ts";

const PARENT_PATH = /^_parent_(\w+)\.(.+)$/s;

/** A form as a client sends it: values, with unsaved lines and parents at any depth. */
export function parseDraft(model: Model, sent: unknown): Draft {
  const { id, ...values } = expect.dictionary(sent);
  const draft = new Draft(model, parseValue(fieldOf(model, "id"), id) as number ?? undefined);
  const parents = new Map<Field, [string, unknown][]>();
  for (const [name, value] of Object.entries(values)) {
    const [, parent, below] = PARENT_PATH.exec(name) ?? [];
    if (parent) entryOf(parents, fieldOf(model, parent), () => []).push([below, value]);
    else if (!isAnnotation(name)) setSent(draft, fieldOf(model, name), value);
  }
  for (const [field, entries] of parents) {
    const sent = values[field.name];
    const known = isDictionary(sent) ? sent : { id: sent };
    if (field.type.link === "one") {
      setSent(draft, field, { ...Object.fromEntries(entries), ...known });
    }
  }
  return draft;
}

/** Clients send back what a read put beside the values. */
function isAnnotation(name: string): boolean {
  return /[.:]|^_(timestamp|write|delete)$/.test(name);
}

export function setSent(draft: Draft, field: Field, value: unknown): void {
  const { related, type } = field;
  // A binary that the client has not fetched comes back as its size.
  if (type.name === "binary" && typeof value === "number") return;
  if (type.link === "many") {
    const items = about(field, () => expect.list(expect.anything)(value ?? []));
    setLines(
      draft,
      field,
      items.map((item) =>
        parseDraft(
          related!,
          isDictionary(item) ? item : { id: about(field, () => expect.integer(item)) },
        )
      ),
    );
  } else if (type.link) {
    const isDraft = isDictionary(value) || typeof value === "number" && value < 0;
    draft.values.set(
      field,
      isDraft
        ? parseDraft(related!, isDictionary(value) ? value : { id: value })
        : parseValue(field, value),
    );
  } else {
    draft.values.set(field, parseValue(field, isReference(field) ? sentReference(value) : value));
  }
}

/** A reference on a form may hold its parent's values, or a model with no record chosen yet. */
function sentReference(value: unknown): unknown {
  if (Array.isArray(value) && isDictionary(value[1])) return [value[0], value[1].id ?? -1];
  return typeof value === "string" && value.endsWith(",") ? null : value;
}
