import type { Call } from "../call/call.ts";
import { Draft } from "../orm/rows/draft.ts";
import { guardRecords } from "../orm/rows/guards.ts";
import {
  about,
  type Field,
  fieldOf,
  inverseOf,
  isReference,
  type Model,
  parseValue,
} from "../registry/model.ts";
import { entryOf, groupBy, isDictionary } from "../values/collections.ts";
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

export function setLines(draft: Draft, field: Field, lines: Draft[]): void {
  draft.values.set(field, lines);
  const inverse = inverseOf(field);
  if (inverse?.related === draft.model) {
    for (const line of lines) {
      line.values.set(inverse, draft);
    }
  }
}

/** A draft and all that it holds, each once. */
export function draftsIn(root: Draft): Set<Draft> {
  const drafts = new Set([root]);
  for (const draft of drafts) {
    for (const value of draft.values.values()) {
      for (const item of Array.isArray(value) ? value : [value]) {
        if (item instanceof Draft) drafts.add(item);
      }
    }
  }
  return drafts;
}

/** A handler sees the stored values under a form, so the caller must be allowed to read them. */
export async function guardDrafts(call: Call, root: Draft): Promise<void> {
  const saved = [...draftsIn(root)].filter((draft) => draft.isSaved);
  for (const [model, drafts] of groupBy(saved, (draft) => draft.model)) {
    await guardRecords(call, model, "read", drafts.map(({ id }) => id));
  }
}
