import type { Call } from "../../call/call.ts";
import { type Field, fieldOf, inverseOf, parseValue } from "../../registry/model.ts";
import { type Dictionary, withoutUndefined } from "../../values/collections.ts";
import { sameValue } from "../../values/compare.ts";
import { storedLines } from "../drafts/editor.ts";
import { copyAsCreation, linesAfter, parseOperations } from "../drafts/operations.ts";
import { Draft } from "../rows/draft.ts";
import { fetchRows, rowsOfDrafts } from "../rows/fetch-rows.ts";
import { plainValue } from "../rows/row.ts";

/** A client's values for one record, beside the form on which a user would have entered them. */
export class Edit {
  readonly values = new Map<Field, unknown>();
  /** The lines that it creates or writes. */
  readonly lines = new Map<Field, Edit[]>();
  /** The fields that it changes, though no user could have. */
  readonly locked = new Set<Field>();

  constructor(
    readonly draft: Draft,
    sent: Dictionary,
    readonly holder?: { edit: Edit; list: Field },
  ) {
    const inverse = holder && inverseOf(holder.list);
    if (inverse?.related) draft.values.set(inverse, holder!.edit.draft);
    for (const [name, value] of Object.entries(withoutUndefined(sent))) {
      const field = fieldOf(draft.model, name);
      if (field === inverse && !draft.isSaved) continue;
      this.values.set(field, field.type.link === "many" ? value : parseValue(field, value));
      if (field.type.link === "many") this.lines.set(field, this.#editsOf(field, value));
    }
  }

  /** Itself, and its lines at any depth. */
  get all(): Edit[] {
    return [this, ...[...this.lines.values()].flat().flatMap((line) => line.all)];
  }

  /** Puts on the form the single values that a user could have entered. */
  enter(): void {
    for (const [field, value] of this.values) {
      const isParent = this.draft.values.get(field) instanceof Draft;
      if (!isParent && !this.locked.has(field) && !this.lines.has(field)) {
        this.draft.values.set(field, value);
      }
    }
  }

  #editsOf(list: Field, operations: unknown): Edit[] {
    const { creates, copies, writes } = parseOperations(list, operations);
    const line = (values: Dictionary, id?: number): Edit =>
      new Edit(new Draft(list.related!, id), values, { edit: this, list });
    return [
      ...creates.map((values) => line(values)),
      ...copies.map(({ values }) => line(copyAsCreation(list.related!, values))),
      ...writes.flatMap(({ rows, values }) => rows.map((id) => line(values, id))),
    ];
  }
}

/** Whether a form holds what a client sends for one of its fields. */
export async function holds(
  call: Call,
  draft: Draft,
  field: Field,
  sent: unknown,
): Promise<boolean> {
  if (field.type.link !== "many") {
    const { nullAs = null } = field.type;
    const [row] = draft.values.has(field)
      ? rowsOfDrafts(call, [draft])
      : await fetchRows(call, draft.model, [draft]);
    return sameValue(await plainValue(row, field) ?? nullAs, parseValue(field, sent) ?? nullAs);
  }
  const plan = parseOperations(field, sent);
  const stored = await storedLines(call, draft, field);
  const lines = draft.values.get(field) as Draft[] ??
    stored.map((id) => new Draft(field.related!, id));
  const saved = new Map(lines.filter(({ isSaved }) => isSaved).map((line) => [line.id, line]));
  const unsaved = lines.filter(({ isSaved }) => !isSaved);
  const kept = linesAfter(plan, stored);
  if (plan.copies.length || plan.creates.length !== unsaved.length) return false;
  if (kept.length !== saved.size || !kept.every((id) => saved.has(id))) return false;
  const pairs = [
    ...plan.creates.map((values, at) => ({ line: unsaved[at], values })),
    ...plan.writes.flatMap(({ rows, values }) =>
      rows.map((id) => ({ line: saved.get(id), values }))
    ),
  ];
  const agreements = pairs.flatMap(({ line, values }) =>
    Object.entries(values).filter(([name]) => name !== field.inverse)
      .map(([name, value]) => line && holds(call, line, fieldOf(line.model, name), value))
  );
  return (await Promise.all(agreements)).every(Boolean);
}
