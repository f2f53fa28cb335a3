import type { Call } from "../../call/call.ts";
import { type Field, fieldOf, isWritable, type Model } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { checkLimit } from "../../values/limits.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";
import { msg } from "../../values/words.ts";
import { inColumn, type Step } from "../paths.ts";
import { keyOf, knownStepOf } from "../translations.ts";
import type { InputTable } from "./input-table.ts";

export interface Column extends Step {
  /** Its position in each row. */
  readonly at: number;
}

/** The columns that describe the records of one model: the imported one, or that of some lines. */
export interface ColumnTree {
  readonly model: Model;
  /** The column that names a record to update. */
  readonly id?: Column;
  readonly columns: readonly Column[];
  /** Those that name a language. The source language comes first. */
  readonly translations: readonly Column[];
  readonly lines: ReadonlyMap<Field, ColumnTree>;
  /** A value in one of these positions starts a record. */
  readonly starting: readonly number[];
  /** Those, and the positions of its lines at any depth. */
  readonly positions: readonly number[];
}

export function columnTreeOf(call: Call, model: Model, table: InputTable): ColumnTree {
  if (!table.paths.length) throw new InputError("Choose at least one column to import.");
  checkLimit("names per read", table.paths.length);
  return branchOf(call, model, table, table.paths.map((path, at) => ({ path, at })));
}

function branchOf(
  call: Call,
  model: Model,
  table: InputTable,
  paths: { path: string; at: number }[],
): ColumnTree {
  const all = paths.map(({ path, at }) => ({
    at,
    ...inColumn(table.headings[at], () => importable(knownStepOf(call, model, path))),
  }));
  const columns: Column[] = [];
  const lines = new Map<Field, ColumnTree>();
  for (const alike of groupBy(all, keyOf).values()) {
    const [{ field }] = alike;
    if (field.type.name === "one2many" && alike.every(({ rest }) => rest !== undefined)) {
      const below = alike.map(({ rest, at }) => ({ path: rest!, at }));
      lines.set(field, branchOf(call, field.related!, table, below));
    } else if (alike.length > 1) {
      const [first, second] = alike.map(({ at }) => shown(table.headings[at]));
      throw new InputError(
        msg("The columns {first} and {second} both fill {field}.", {
          first,
          second,
          field: labelOf(field),
        }),
      );
    } else columns.push(alike[0]);
  }
  const id = columns.find(({ field }) => field === fieldOf(model, "id"));
  return {
    model,
    id,
    columns: columns.filter((column) => column !== id && column.language === undefined),
    translations: columns.filter(({ language }) => language !== undefined)
      .sort((left, right) => Number(isSource(right)) - Number(isSource(left))),
    lines,
    starting: columns.filter((column) => !isSpread(column)).map(({ at }) => at),
    positions: all.map(({ at }) => at),
  };
}

function importable(step: Step): Step {
  if (step.field.name === "id" || isWritable(step.field)) return step;
  throw new InputError(msg("The field {field} cannot be written.", { field: labelOf(step.field) }));
}

export function isSource({ language }: Column): boolean {
  return language === SOURCE_LANGUAGE;
}

/** Whether a many2many has one target on each row, as `genres/name` is exported. */
export function isSpread({ field, rest }: Column): boolean {
  return field.type.link === "many" && rest !== undefined;
}

/** Whether a column's link can be written later, once the record that it names has been made. */
export function mayWait(tree: ColumnTree, column: Column): boolean {
  return tree.columns.includes(column) && !column.field.required;
}

/** Every column of a tree and of its lines, the ids first. */
export function columnsOf(tree: ColumnTree): Column[] {
  const trees = withLines(tree);
  return [
    ...trees.flatMap(({ id }) => id ?? []),
    ...trees.flatMap((each) => [...each.columns, ...each.translations]),
  ];
}

export function withLines(tree: ColumnTree): ColumnTree[] {
  return [tree, ...[...tree.lines.values()].flatMap(withLines)];
}
