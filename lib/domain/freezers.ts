import { and, constant, join, type Sql, sql } from "../db/sql.ts";
import { type Field, fieldOf, type Model } from "../registry/model.ts";
import type { Mode } from "../typing/env.ts";
import { entryOf } from "../values/collections.ts";
import { type Descent, descentsTo, ownersOf } from "./holders.ts";
import type { Source } from "./source.ts";

/** A model that freezes, and the lists that lead from it down to another model's records. */
export interface Freezer {
  readonly model: Model;
  readonly lists: Descent;
}

const FREEZERS = new WeakMap<Model, Freezer[]>();

export function canFreeze({ workflow }: Model): boolean {
  return Boolean(workflow?.frozen?.length);
}

/** What may freeze a model's records: the model itself, and those that they are lines of. */
export function freezersOf(model: Model): Freezer[] {
  return entryOf(FREEZERS, model, () =>
    [[], ...descentsTo(model)]
      .map((lists) => ({ model: lists[0]?.model ?? model, lists }))
      .filter((freezer) => canFreeze(freezer.model) && !isExempt(freezer)));
}

/** Whether the lines as a whole may change, or else that field of theirs. */
export function isExempt({ model, lists }: Freezer, field?: Field): boolean {
  const path = prefixOf(field ? [...lists, field] : lists);
  return model.workflow!.unfrozen!.some((exempt) => path.startsWith(`${exempt}.`));
}

function prefixOf(path: readonly Field[]): string {
  return path.map(({ name }) => `${name}.`).join("");
}

export function stateOf(model: Model): Field {
  return fieldOf(model, model.workflow!.field);
}

/** A condition on the model's own table, which must be the nearest in the statement. */
export function isFrozen(model: Model): Sql {
  return sql`${stateOf(model).column!} in (${join(model.workflow!.frozen!.map(constant))})`;
}

/** Whether freezing leaves a client anything to do in this mode, so that it can show as much. */
export function isUnfrozen(source: Source, mode: Mode): Sql {
  // A frozen record itself still has its buttons, and its lines may have exempt fields.
  const barsWrites = ({ model, lists }: Freezer): boolean =>
    lists.length > 0 &&
    !model.workflow!.unfrozen!.some((exempt) => exempt.startsWith(prefixOf(lists)));
  const binding = freezersOf(source.model)
    .filter((freezer) => mode === "delete" || barsWrites(freezer));
  return and(binding.map(({ model, lists }) =>
    sql`not exists (select from ${model.table}
      where id in (${ownersOf(lists, source.id)}) and ${isFrozen(model)})`
  ));
}
