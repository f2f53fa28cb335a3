import { type Field, fieldOf, isWritable, type Model } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { checkLimit } from "../../values/limits.ts";
import { inColumn, type Step, stepOf } from "../paths.ts";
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
  readonly lines: ReadonlyMap<Field, ColumnTree>;
  /** A value in one of these positions starts a record. */
  readonly starting: readonly number[];
  /** Those, and the positions of its lines at any depth. */
  readonly positions: readonly number[];
}

export function columnTreeOf(model: Model, table: InputTable): ColumnTree {
  if (!table.paths.length) throw new InputError("Choose at least one column to import.");
  checkLimit("names per read", table.paths.length);
  return branchOf(model, table, table.paths.map((path, at) => ({ path, at })));
}

function branchOf(
  model: Model,
  table: InputTable,
  paths: { path: string; at: number }[],
): ColumnTree {
  const all = paths.map(({ path, at }) => ({
    at,
    ...inColumn(table.headings[at], () => importable(stepOf(model, path))),
  }));
  const columns: Column[] = [];
  const lines = new Map<Field, ColumnTree>();
  for (const [field, alike] of groupBy(all, ({ field }) => field)) {
    if (field.type.name === "one2many" && alike.every(({ rest }) => rest !== undefined)) {
      const below = alike.map(({ rest, at }) => ({ path: rest!, at }));
      lines.set(field, branchOf(field.related!, table, below));
    } else if (alike.length > 1) {
      const [first, second] = alike.map(({ at }) => shown(table.headings[at]));
      throw new InputError(`The columns ${first} and ${second} both fill ${labelOf(field)}.`);
    } else columns.push(alike[0]);
  }
  const id = columns.find(({ field }) => field === fieldOf(model, "id"));
  return {
    model,
    id,
    columns: columns.filter((column) => column !== id),
    lines,
    starting: columns.filter((column) => !isSpread(column)).map(({ at }) => at),
    positions: all.map(({ at }) => at),
  };
}

function importable(step: Step): Step {
  if (step.field.name === "id" || isWritable(step.field)) return step;
  throw new InputError(`The field ${labelOf(step.field)} cannot be written.`);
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
  return [...trees.flatMap(({ id }) => id ?? []), ...trees.flatMap(({ columns }) => columns)];
}

function withLines(tree: ColumnTree): ColumnTree[] {
  return [tree, ...[...tree.lines.values()].flatMap(withLines)];
}
