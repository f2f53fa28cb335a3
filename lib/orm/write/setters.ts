import { type Field, fieldOf } from "../../registry/model.ts";
import { allEnded, groupBy } from "../../values/collections.ts";
import type { Call } from "../../call/call.ts";
import { changeLines } from "./lines.ts";
import { parseOperations } from "../drafts/operations.ts";
import type { ListOptions } from "./options.ts";
import { setProperties } from "./properties.ts";
import type { Row } from "../rows/row.ts";

/** A value that does not go into a column of its own record. */
export interface Assignment {
  readonly row: Row;
  readonly field: Field;
  readonly value: unknown;
}

/** Writes lines and links, and runs setters, one field after another. */
export async function assign(
  call: Call,
  assignments: readonly Assignment[],
  options: ListOptions = {},
): Promise<void> {
  const waiting = groupBy(assignments, ({ field }) => field);
  const fields = [...waiting.keys()];
  const hasSetter = fields.some(({ source }) => source === "computed");
  const isLast = options.isLast && !hasSetter && !fields[0]?.model.validators.length;
  // Another field may have made the same links first.
  const isFirstToLink = ({ links }: Field): boolean =>
    !hasSetter && fields.filter((other) => other.links?.origin === links?.origin).length === 1 &&
    !links?.origin.model.overrides.has("create");
  const carryOut = async (field: Field): Promise<void> => {
    const ofField = waiting.get(field);
    if (!ofField) return;
    waiting.delete(field);
    for (const name of field.writtenAfter ?? []) await carryOut(fieldOf(field.model, name));
    const areNew = options.areNew && isFirstToLink(field);
    for (const round of inRounds(ofField)) {
      await assignField(call, field, round, { isLast, areNew });
    }
  };
  for (const field of waiting.keys()) await carryOut(field);
}

/** A record that is given several values takes them in turn: one in each round. */
function inRounds(assignments: readonly Assignment[]): Iterable<Assignment[]> {
  const turns = new Map<number, number>();
  const nextTurn = (id: number): number => turns.set(id, (turns.get(id) ?? 0) + 1).get(id)!;
  return groupBy(assignments, ({ row }) => nextTurn(row.id)).values();
}

async function assignField(
  call: Call,
  field: Field,
  assignments: Assignment[],
  options: ListOptions,
): Promise<void> {
  // A translation has gone before its record's columns.
  if (field.column) return;
  if (field.source === "property") return setProperties(call, field, assignments);
  if (field.links) {
    const owners = assignments.map(({ row, value }) => {
      const operations = field.type.link === "many"
        ? value
        : [["set", value === null ? [] : [value]]];
      return { id: row.id, operations, plan: parseOperations(field, operations) };
    });
    return await changeLines(call, field, owners, options);
  }
  // Together, so that their statements share round trips.
  const sets = [...groupBy(assignments, ({ value }) => value)].map(async ([value, same]) =>
    await field.computation.set?.(same.map(({ row }) => row), value, call.trusted.env)
  );
  await allEnded(sets);
}
