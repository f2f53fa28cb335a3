import type { Choices } from "../fields/field.ts";
import { choicesOnForm } from "../form/on-change.ts";
import type { Call } from "../call/call.ts";
import type { Field } from "../registry/model.ts";
import { chunks, type Dictionary } from "../values/collections.ts";
import { LIMITS } from "../values/limits.ts";
import { type CellReader, cellReader, chooser } from "./cells.ts";
import { type Column, columnsOf, type Entry, isSpread, type Layout, linesOf } from "./layout.ts";
import { LinkColumn } from "./links.ts";
import { isLink } from "./paths.ts";
import { inCell, type Table } from "./table.ts";

/** What to create or, with an id, to write. */
export interface Translation {
  readonly id?: number;
  readonly values: Dictionary;
  /** The lines that it updates, at any depth. */
  readonly claims: readonly Claim[];
}

/** That a line belongs to a record, as a row says by naming both. */
export interface Claim {
  readonly field: Field;
  readonly owner?: number;
  readonly line: number;
  readonly row: number;
  readonly column: number;
}

/** Says which cells to treat as if their columns were not there. */
export type Omission = (row: number, column: Column) => boolean;

/** Turns rows into the values of create and write. */
export class Translator {
  readonly links = new Map<Column, LinkColumn>();
  readonly #readers = new Map<Column, CellReader>();

  private constructor(readonly table: Table) {}

  /** Settles how each column is spelled, and looks up every name. */
  static async open(call: Call, table: Table, layout: Layout): Promise<Translator> {
    const translator = new Translator(table);
    for (const column of [...idsOf(layout), ...columnsOf(layout)]) {
      const { field, form, at } = column;
      if (isLink(field)) translator.links.set(column, new LinkColumn(call, table, column));
      else {
        const choose = chooser(await commonChoices(call, field), form === "label");
        translator.#readers.set(column, cellReader(table, at, field, choose));
      }
    }
    await Promise.all([...translator.links.values()].map((link) => link.load()));
    return translator;
  }

  translate(layout: Layout, entry: Entry, omits: Omission): Translation {
    const id = (layout.id && this.valueOf(layout.id, entry)) as number | null ?? undefined;
    const values: Dictionary = {};
    const claims: Claim[] = [];
    for (const column of layout.columns) {
      if (!omits(entry[0], column)) values[column.field.name] = this.valueOf(column, entry, id);
    }
    for (const [field, below] of layout.lines) {
      const [creates, writes]: unknown[][] = [[], []];
      for (const rows of linesOf(this.table, below, entry)) {
        const line = this.translate(below, rows, omits);
        for (const claim of line.claims) claims.push(claim);
        if (line.id === undefined) creates.push(line.values);
        else {
          writes.push(["write", [line.id], line.values]);
          claims.push({ field, owner: id, line: line.id, row: rows[0], column: below.id!.at });
        }
      }
      const creations = chunks(creates, LIMITS["records per call"]).map((some) => ["create", some]);
      if (creates.length || writes.length) values[field.name] = [...writes, ...creations];
    }
    return { id, values, claims };
  }

  /** One column's value for a new record, or for the one with this id. */
  valueOf(column: Column, entry: Entry, id?: number): unknown {
    const [row] = entry;
    const link = this.links.get(column);
    if (!link) {
      const cell = this.table.rows[row][column.at];
      return inCell(this.table, row, column.at, () => this.#readers.get(column)!(cell));
    }
    const pointers = rowsOf(column, entry).flatMap((each) => link.pointersAt(each));
    const { type } = column.field;
    if (type.link !== "many") return pointers[0] ?? null;
    // A many2many cell is the field's whole value. Lines are never taken from their record.
    if (type.name === "many2many" && id !== undefined) return [["set", pointers]];
    return pointers.length ? [["add", pointers]] : undefined;
  }
}

/** The rows in which a column speaks of a record. */
export function rowsOf(column: Column, entry: Entry): Entry {
  return isSpread(column) ? entry : entry.slice(0, 1);
}

function idsOf({ id, lines }: Layout): Column[] {
  return [...id ? [id] : [], ...[...lines.values()].flatMap(idsOf)];
}

/** A selection's choices, unless they differ from record to record. */
async function commonChoices(call: Call, field: Field): Promise<Choices | undefined> {
  if (typeof field.selection !== "string") return field.selection;
  if (field.handlers.choices.some(({ depends }) => depends.length)) return undefined;
  return await choicesOnForm(call.trusted, field, {}) as Choices;
}
