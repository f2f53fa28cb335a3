import type { Call } from "../../call/call.ts";
import { type Field, fieldOf, parseValue } from "../../registry/model.ts";
import { sameValue } from "../../values/compare.ts";
import { storedLines } from "../drafts/editor.ts";
import { linesAfter, parseOperations } from "../drafts/operations.ts";
import { Draft } from "../rows/draft.ts";
import { fetchRows, rowsOfDrafts } from "../rows/fetch-rows.ts";
import { plainValue } from "../rows/row.ts";

export function isSame({ type: { nullAs } }: Field, left: unknown, right: unknown): boolean {
  return sameValue(left ?? nullAs, right ?? nullAs);
}

/** Whether a form holds what a client sends for one of its fields. */
export async function holds(
  call: Call,
  draft: Draft,
  field: Field,
  sent: unknown,
): Promise<boolean> {
  if (field.type.link === "many") return await holdsLines(call, draft, field, sent);
  const [row] = draft.values.has(field)
    ? rowsOfDrafts(call, [draft])
    : await fetchRows(call, draft.model, [draft]);
  return isSame(field, await plainValue(row, field), parseValue(field, sent));
}

/** Whether the operations would make the stored list what it is on the form. */
async function holdsLines(call: Call, draft: Draft, list: Field, sent: unknown): Promise<boolean> {
  const plan = parseOperations(list, sent);
  const stored = await storedLines(call, draft, list);
  const lines = draft.values.get(list) as Draft[] ??
    stored.map((id) => new Draft(list.related!, id));
  const saved = new Map(lines.filter(({ isSaved }) => isSaved).map((line) => [line.id, line]));
  const unsaved = lines.filter(({ isSaved }) => !isSaved);
  const kept = linesAfter(plan, stored);
  if (plan.copies.length || plan.creates.length !== unsaved.length) return false;
  if (kept.length !== saved.size || !kept.every((id) => saved.has(id))) return false;
  const pairs = [
    ...plan.creates.map((values, at) => ({
      line: unsaved[at],
      values: Object.entries(values).filter(([name]) => name !== list.inverse),
    })),
    ...plan.writes.flatMap(({ rows, values }) =>
      rows.map((id) => ({ line: saved.get(id), values: Object.entries(values) }))
    ),
  ];
  const agreements = pairs.flatMap(({ line, values }) =>
    values.map(([name, value]) => line && holds(call, line, fieldOf(line.model, name), value))
  );
  return (await Promise.all(agreements)).every(Boolean);
}
