import { and, constant, join, type Sql, sql } from "../db/sql.ts";
import { type Field, fieldOf, type Model } from "../registry/model.ts";
import type { Mode } from "../typing/env.ts";
import { entryOf } from "../values/collections.ts";
import { ownersOf } from "./references.ts";
import type { Source } from "./source.ts";

/** A model that freezes, and the lists that lead from it down to another model's records. */
export interface Freezer {
  readonly model: Model;
  readonly lists: readonly Field[];
}

const FREEZERS = new WeakMap<Model, Freezer[]>();

export function freezersOf(model: Model): Freezer[] {
  const above = (model: Model, lists: readonly Field[]): Freezer[] => [
    ...model.workflow?.frozen?.length ? [{ model, lists }] : [],
    ...model.holders.filter((list) => !lists.includes(list)).flatMap((list) =>
      above(list.model, [list, ...lists])
    ),
  ];
  return entryOf(FREEZERS, model, () => above(model, []).filter((freezer) => !isExempt(freezer)));
}

export function isExempt({ model, lists }: Freezer, ...field: Field[]): boolean {
  const path = [...lists, ...field].map(({ name }) => `${name}.`).join("");
  return model.workflow!.unfrozen!.some((exempt) => path.startsWith(`${exempt}.`));
}

export function isFrozenState({ workflow }: Model, state: Sql): Sql {
  return sql`${state} in (${join(workflow!.frozen!.map(constant))})`;
}

/** Whether freezing leaves a client anything to do in this mode, so that it can show as much. */
export function isUnfrozen(source: Source, mode: Mode): Sql {
  const binding = freezersOf(source.model).filter(({ model, lists }) => {
    const path = lists.map(({ name }) => `${name}.`).join("");
    return mode === "delete" ||
      lists.length && !model.workflow!.unfrozen!.some((exempt) => exempt.startsWith(path));
  });
  return and(binding.map(({ model, lists }) => {
    const owners = lists.reduceRight((lines, list) => ownersOf(list, lines), source.id);
    const state = fieldOf(model, model.workflow!.field).column!;
    return sql`not exists (select from ${model.table} where id in (${owners}) and ${
      isFrozenState(model, state)
    })`;
  }));
}
