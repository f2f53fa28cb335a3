// From lines up to the records that they are a part of.
import { constant, type Sql, sql } from "../db/sql.ts";
import { type Field, isReference, type Model } from "../registry/model.ts";
import { entryOf } from "../values/collections.ts";
import { referencedId, referencedModel } from "./references.ts";

/** The lists that lead from some records down to their lines, the outermost first. */
export type Descent = readonly Field[];

const DESCENTS = new WeakMap<Model, Descent[]>();

/** Every way down to a model's records, from any height. */
export function descentsTo(model: Model): Descent[] {
  const above = ({ holders }: Model, below: Descent): Descent[] =>
    holders.filter((list) => !below.includes(list)).flatMap((list) => [
      [list, ...below],
      ...above(list.model, [list, ...below]),
    ]);
  return entryOf(DESCENTS, model, () => above(model, []));
}

/** The field by which the lowest lines point at their owner. */
export function originOf(lists: Descent): Field | undefined {
  return lists.at(-1)?.links?.origin;
}

/** A query of the ids of the records at the top, from one of the ids of lines at the bottom. */
export function ownersOf(lists: Descent, lines: Sql): Sql {
  return lists.length ? ownersNamedBy(lists, pointersOf(originOf(lists)!, lines)) : lines;
}

/** The same, from a query of the values that such lines have, or will have, in their `originOf`. */
export function ownersNamedBy(lists: Descent, pointers: Sql): Sql {
  const list = lists.at(-1)!;
  const { origin } = list.links!;
  const nearest = idsIn(list, pointers);
  const further = idsIn(list, pointersOf(origin, sql`above.id`));
  // In a tree, a record is a part of all its ancestors.
  const owners = origin.model !== list.model ? nearest : sql`
    with recursive above(id) as (
      ${nearest} union select parent.id from above, lateral (${further}) parent(id)
    ) select id from above`;
  return ownersOf(lists.slice(0, -1), owners);
}

function pointersOf({ model, column }: Field, lines: Sql): Sql {
  return sql`select line.${column!} from ${model.table} line where line.id in (${lines})`;
}

function idsIn({ model, links }: Field, pointers: Sql): Sql {
  if (!isReference(links!.origin)) return pointers;
  const pointer = sql`named.pointer`;
  return sql`select ${referencedId(pointer)} from (${pointers}) named(pointer)
    where ${referencedModel(pointer)} = ${constant(model.name)}`;
}
