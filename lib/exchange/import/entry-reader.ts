import type { Call } from "../../call/call.ts";
import type { Model } from "../../registry/model.ts";
import { chunks, type Dictionary } from "../../values/collections.ts";
import { LIMITS } from "../../values/limits.ts";
import { isLink } from "../paths.ts";
import { type CellReader, cellReader } from "./cell-readers.ts";
import { chooser, commonChoices } from "./choices.ts";
import { type Column, columnsOf, type ColumnTree } from "./column-tree.ts";
import { type Entry, linesOf, rowsOf } from "./entries.ts";
import { inCell, type InputTable } from "./input-table.ts";
import type { UpdatedLine } from "./line-owners.ts";
import { LinkColumn } from "./link-column.ts";

/** What to create or, with an id, to write. */
export interface Change {
  readonly id?: number;
  readonly values: Dictionary;
}

export interface Reading extends Change {
  /** At any depth. */
  readonly updatedLines: readonly UpdatedLine[];
}

/** Says which cells to treat as if their columns were not there. */
export type Omission = (row: number, column: Column) => boolean;

/** Turns rows into the values of create and write. */
export class EntryReader {
  readonly #links = new Map<Column, LinkColumn>();
  readonly #cellReaders = new Map<Column, CellReader>();

  private constructor(private readonly table: InputTable) {}

  /** Settles how each column is spelled, and looks up every name. */
  static async open(call: Call, table: InputTable, tree: ColumnTree): Promise<EntryReader> {
    const reader = new EntryReader(table);
    for (const column of columnsOf(tree)) {
      const { field, form, at } = column;
      if (isLink(field)) reader.#links.set(column, new LinkColumn(call, table, column));
      else {
        const choose = chooser(await commonChoices(call, field), form === "label");
        reader.#cellReaders.set(column, cellReader(table, at, field, choose));
      }
    }
    await reader.lookUp(reader.#links.keys());
    return reader;
  }

  /** Looks up the names that these columns of links still miss. */
  async lookUp(columns: Iterable<Column>): Promise<void> {
    await Promise.all([...columns].map((column) => this.#links.get(column)!.load()));
  }

  /** Whether a column of an entry names a record of `model` that has not been found. */
  lacks(column: Column, entry: Entry, model: Model): boolean {
    const link = this.#links.get(column);
    return link !== undefined && (column.field.related ?? model) === model &&
      rowsOf(column, entry).some((row) => link.lacks(row, model));
  }

  read(tree: ColumnTree, entry: Entry, omits: Omission): Reading {
    const id = (tree.id && this.valueOf(tree.id, entry)) as number | null ?? undefined;
    const values: Dictionary = {};
    const updatedLines: UpdatedLine[] = [];
    for (const column of tree.columns) {
      if (!omits(entry[0], column)) values[column.field.name] = this.valueOf(column, entry, id);
    }
    for (const [field, below] of tree.lines) {
      const [creates, writes]: unknown[][] = [[], []];
      for (const rows of linesOf(this.table, below, entry)) {
        const line = this.read(below, rows, omits);
        for (const deeper of line.updatedLines) updatedLines.push(deeper);
        if (line.id === undefined) creates.push(line.values);
        else {
          writes.push(["write", [line.id], line.values]);
          const cell = { row: rows[0], column: below.id!.at };
          updatedLines.push({ field, owner: id, line: line.id, ...cell });
        }
      }
      const creations = chunks(creates, LIMITS["records per call"]).map((some) => ["create", some]);
      if (creates.length || writes.length) values[field.name] = [...writes, ...creations];
    }
    return { id, values, updatedLines };
  }

  /** One column's value for a new record, or for the one with this id. */
  valueOf(column: Column, entry: Entry, id?: number): unknown {
    const [row] = entry;
    const link = this.#links.get(column);
    if (!link) {
      const cell = this.table.rows[row][column.at];
      return inCell(this.table, row, column.at, () => this.#cellReaders.get(column)!(cell));
    }
    const pointers = rowsOf(column, entry).flatMap((each) => link.pointersAt(each));
    const { type } = column.field;
    if (type.link !== "many") return pointers[0] ?? null;
    // A many2many cell is the field's whole value. Lines are never taken from their record.
    if (type.name === "many2many" && id !== undefined) return [["set", pointers]];
    return pointers.length ? [["add", pointers]] : undefined;
  }
}
