import type { Call } from "../../call/call.ts";
import { isLink, type Model } from "../../registry/model.ts";
import { chunks, type Dictionary } from "../../values/collections.ts";
import { LIMITS } from "../../values/limits.ts";
import { type CellReader, cellReader } from "./cell-readers.ts";
import { chooser, commonChoices } from "./choices.ts";
import { type Column, columnsOf, type ColumnTree, mayWait } from "./column-tree.ts";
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

/** For each kind of line, by its first row, the stored line that has its values already. */
export type LineMatches = ReadonlyMap<ColumnTree, ReadonlyMap<number, number>>;

/** Turns rows into the values of create and write. */
export class EntryReader {
  readonly #links = new Map<Column, LinkColumn>();
  readonly #cellReaders = new Map<Column, CellReader>();
  /** The records that a key has found, by their first rows. */
  readonly #identified = new Map<
    number,
    { tree: ColumnTree; id: number; key: readonly Column[] }
  >();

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
    await Promise.all(
      [...reader.#links].map(([column, link]) =>
        link.load(mayWait(tree, column) ? tree.model : undefined)
      ),
    );
    return reader;
  }

  /** Looks up the names that these columns of links still miss. More of `awaited` may come. */
  async lookUp(columns: Iterable<Column>, awaited?: Model): Promise<void> {
    await Promise.all([...columns].map((column) => this.#links.get(column)!.load(awaited)));
  }

  /** Whether a column of an entry names a record of `model` that has not been found. */
  lacks(column: Column, entry: Entry, model: Model): boolean {
    const link = this.#links.get(column);
    return link !== undefined && (column.field.related ?? model) === model &&
      rowsOf(column, entry).some((row) => link.lacks(row, model));
  }

  read(tree: ColumnTree, entry: Entry, matches: LineMatches, omits: Omission): Reading {
    const match = matches.get(tree)?.get(entry[0]);
    const id = match ?? this.idOf(tree, entry);
    const values: Dictionary = {};
    const updatedLines: UpdatedLine[] = [];
    for (const column of match === undefined ? tree.columns : []) {
      // A key is as it is stored, and may be one that cannot be written.
      if (this.#identified.get(entry[0])?.key.includes(column)) continue;
      if (!omits(entry[0], column)) values[column.field.name] = this.valueOf(column, entry, id);
    }
    // A new record needs a text, whichever language that is in.
    for (const column of id === undefined ? tree.translations : []) {
      const text = omits(entry[0], column) ? null : this.plainValueOf(column, entry);
      if (text) values[column.field.name] ??= text;
    }
    for (const [field, below] of tree.lines) {
      const [creates, writes]: unknown[][] = [[], []];
      for (const rows of linesOf(this.table, below, entry)) {
        const line = this.read(below, rows, matches, omits);
        for (const deeper of line.updatedLines) updatedLines.push(deeper);
        if (line.id === undefined) creates.push(line.values);
        else if (matches.get(below)?.has(rows[0])) {
          if (Object.keys(line.values).length) writes.push(["write", [line.id], line.values]);
        } else {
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

  /** Makes an entry update the record that these columns have found. */
  identify(tree: ColumnTree, [row]: Entry, id: number, key: readonly Column[]): void {
    this.#identified.set(row, { tree, id, key });
  }

  /** The record that an entry names by its id or its key, if it does. */
  idOf(tree: ColumnTree, entry: Entry): number | undefined {
    const found = this.#identified.get(entry[0]);
    if (found?.tree === tree) return found.id;
    return (tree.id && this.plainValueOf(tree.id, entry)) as number | null ?? undefined;
  }

  /** One column's value as a read would give it. */
  plainValueOf(column: Column, entry: Entry): unknown {
    const [row] = entry;
    const link = this.#links.get(column);
    if (!link) {
      const cell = this.table.rows[row][column.at];
      return inCell(this.table, row, column, () => this.#cellReaders.get(column)!(cell));
    }
    const pointers = rowsOf(column, entry).flatMap((each) => link.pointersAt(each));
    return column.field.type.link === "many" ? pointers : pointers[0] ?? null;
  }

  /** One column's value for a new record, or for the one with this id. */
  valueOf(column: Column, entry: Entry, id?: number): unknown {
    const { type } = column.field;
    const value = this.plainValueOf(column, entry);
    if (type.link !== "many") return value;
    const pointers = value as number[];
    // A many2many cell is the field's whole value. Lines are never taken from their record.
    if (type.name === "many2many" && id !== undefined) return [["set", pointers]];
    return pointers.length ? [["add", pointers]] : undefined;
  }
}
