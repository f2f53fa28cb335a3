import type { Call } from "../../call/call.ts";
import { create } from "../../orm/write/create.ts";
import { write } from "../../orm/write/write.ts";
import { type Model, requireTable } from "../../registry/model.ts";
import { chunks, groupBy } from "../../values/collections.ts";
import { UserError, UserWarning } from "../../values/errors.ts";
import { type Progress, ROWS_AT_ONCE } from "../progress.ts";
import { matchKeys } from "./business-key.ts";
import { type Column, type ColumnTree, columnTreeOf, mayWait } from "./column-tree.ts";
import { entriesOf, type Entry } from "./entries.ts";
import {
  type Change,
  EntryReader,
  type LineMatches,
  type Omission,
  type Reading,
} from "./entry-reader.ts";
import { type OnFault, sparing, stop } from "./faults.ts";
import { type InputTable, located } from "./input-table.ts";
import { matchLines } from "./line-matcher.ts";
import { checkLineOwners } from "./line-owners.ts";
import { locateFailure } from "./locate-failure.ts";
import { warnOfShortened } from "./shortened.ts";
import { storeOrNarrow } from "./store-or-narrow.ts";
import { Translator } from "./translator.ts";

export interface Imported {
  readonly created: number;
  readonly updated: number;
}

/** A link to a record that only the import itself can bring, such as a parent on another row. */
interface Postponed {
  readonly id: number;
  readonly entry: Entry;
  readonly column: Column;
}

const UNDO = new Error("A rehearsal keeps nothing.");

/** Creates or updates a record for each row, with the lines on the rows that follow it. */
export async function importTable(
  call: Call,
  model: Model,
  table: InputTable,
  progress: Progress = () => {},
  onFault: OnFault = stop,
): Promise<Imported> {
  call.checks?.requireImport(model);
  const tree = columnTreeOf(call, requireTable(model), table);
  const all = entriesOf(table, tree);
  const reader = await EntryReader.open(call, table, tree);
  await warnOfShortened(call, table, tree);
  const entries = await matchKeys(call, table, tree, reader, all, onFault);
  const matches = await matchLines(call, table, tree, reader, entries);
  return await new Import(call, table, tree, reader, matches, onFault).run(entries, progress);
}

class Import {
  #postponed: Postponed[] = [];

  constructor(
    private readonly call: Call,
    private readonly table: InputTable,
    private readonly tree: ColumnTree,
    private readonly reader: EntryReader,
    private readonly matches: LineMatches,
    private readonly onFault: OnFault,
  ) {}

  async run(entries: readonly Entry[], progress: Progress): Promise<Imported> {
    const { table, tree } = this;
    const translator = new Translator(this.call, table, this.reader, this.matches);
    let [created, updated] = [0, 0];
    for (const batch of batchesOf(entries)) {
      const records = sparing(batch, this.onFault, (entry) => ({ entry, ...this.#read(entry) }));
      await checkLineOwners(this.call, table, records.flatMap(({ updatedLines }) => updatedLines));
      const ids = await storeOrNarrow(
        this.call,
        records,
        (some) => this.#store(some),
        (error, { entry }) =>
          locateFailure(error, table, tree, entry, (rows, omits) => this.#rehearse(rows, omits)),
        this.onFault,
      );
      const stored = records.flatMap(({ id: given, entry }, at) => {
        const id = ids[at];
        return id === undefined ? [] : [{ id, entry, isNew: given === undefined }];
      });
      await translator.write(tree, stored);
      for (const { id, entry, isNew } of stored) {
        if (isNew) created++;
        else updated++;
        for (const column of this.#columnsToPostpone(entry)) {
          this.#postponed.push({ id, entry, column });
        }
      }
      // Or the call would hold on to every record of the file.
      this.call.work.records.clear();
      progress(batch.at(-1)!.at(-1)! + 1, table.rows.length);
    }
    while (this.#postponed.length) await this.#linkPostponed();
    return { created, updated };
  }

  #read(entry: Entry, omits?: Omission): Reading {
    const postponed = this.#columnsToPostpone(entry);
    return this.reader.read(
      this.tree,
      entry,
      this.matches,
      (row, column) => postponed.includes(column) || (omits?.(row, column) ?? false),
    );
  }

  #columnsToPostpone(entry: Entry): Column[] {
    const { tree, reader } = this;
    return tree.columns.filter((column) =>
      reader.lacks(column, entry, tree.model) && mayWait(tree, column)
    );
  }

  /** Answers with each record's id. Writes go first, since they may free a unique value. */
  async #store(records: readonly Change[]): Promise<number[]> {
    const { call, tree: { model } } = this;
    const changes = records.flatMap(({ id, values }) =>
      id === undefined ? [] : [{ rows: [id], values }]
    );
    const fresh = records.flatMap(({ id, values }) => id === undefined ? [values] : []);
    if (changes.length) await write(call, model, changes);
    const made = (fresh.length ? await create(call, model, fresh) : []).values();
    return records.map(({ id }) => id ?? made.next().value!.id);
  }

  #rehearse(entry: Entry, omits?: Omission): Promise<UserError | undefined> {
    return this.call.env.attempt(async () => {
      await this.#store([this.#read(entry, omits)]);
      await this.call.transaction.flush();
      throw UNDO;
    }).catch((error: unknown) => {
      if (error instanceof UserError) return error;
      if (error === UNDO || error instanceof UserWarning) return undefined;
      throw error;
    });
  }

  /** Writes the links that can be found by now. A name may depend on them, so others may follow. */
  async #linkPostponed(): Promise<void> {
    const { reader, table, tree: { model } } = this;
    const columns = new Set(this.#postponed.map(({ column }) => column));
    const lacks = ({ column, entry }: Postponed): boolean => reader.lacks(column, entry, model);
    await reader.lookUp(columns, model);
    // Another letter case will do only when no link is left that could bring the very name.
    if (this.#postponed.every(lacks)) await reader.lookUp(columns);
    const parts = groupBy(this.#postponed, lacks);
    // With nothing found, reading the first cell says what is missing.
    const due = parts.get(false) ?? parts.get(true)!;
    this.#postponed = parts.has(false) ? parts.get(true) ?? [] : [];
    const changes = sparing(due, this.onFault, (each) => ({
      ...each,
      values: { [each.column.field.name]: reader.valueOf(each.column, each.entry, each.id) },
    }));
    for (const batch of chunks(changes, ROWS_AT_ONCE)) {
      await storeOrNarrow(
        this.call,
        batch,
        (some) => this.#store(some),
        (error, { entry, column }) => located(error, table, entry[0], [column.at]),
        this.onFault,
      );
    }
  }
}

/** Counts rows, but never parts a record from its lines. */
function* batchesOf(entries: readonly Entry[]): Generator<Entry[]> {
  let [start, rows] = [0, 0];
  for (const [at, entry] of entries.entries()) {
    rows += entry.length;
    if (rows < ROWS_AT_ONCE && at < entries.length - 1) continue;
    yield entries.slice(start, at + 1);
    [start, rows] = [at + 1, 0];
  }
}
