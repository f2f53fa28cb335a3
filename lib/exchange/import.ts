import { requireTable } from "../domain/source.ts";
import type { Call } from "../call/call.ts";
import { create } from "../orm/write/create.ts";
import { write } from "../orm/write/write.ts";
import type { Model } from "../registry/model.ts";
import { UserError, UserWarning } from "../values/errors.ts";
import { blame } from "./blame.ts";
import { checkClaims } from "./claims.ts";
import { type Column, type Entry, type Layout, layoutOf, recordsOf } from "./layout.ts";
import { located, type Table } from "./table.ts";
import { type Omission, rowsOf, type Translation, Translator } from "./translator.ts";

/** Hears how far a long piece of work has come. */
export type Progress = (done: number, total: number) => void;

export interface Imported {
  readonly created: number;
  readonly updated: number;
}

/** Few enough for a statement to end in time, and for a failure to be found soon. */
export const ROWS_AT_ONCE = 5_000;

/** A link to a record that only the import itself can bring, such as a parent on another row. */
interface Postponed {
  readonly id: number;
  readonly entry: Entry;
  readonly column: Column;
}

type Change = Pick<Translation, "id" | "values">;

const UNDO = new Error("A rehearsal keeps nothing.");

/** Creates or updates a record for each row, with the lines on the rows that follow it. */
export async function importTable(
  call: Call,
  model: Model,
  table: Table,
  progress: Progress = () => {},
): Promise<Imported> {
  // Rows create or update, so either right will do to begin with.
  if (!call.checks?.can(model, "write")) call.checks?.require(model, "create");
  const layout = layoutOf(requireTable(model), table);
  const entries = recordsOf(table, layout);
  const translator = await Translator.open(call, table, layout);
  return await new Import(call, layout, translator).run(entries, progress);
}

class Import {
  #postponed: Postponed[] = [];

  constructor(
    private readonly call: Call,
    private readonly layout: Layout,
    private readonly translator: Translator,
  ) {}

  async run(entries: readonly Entry[], progress: Progress): Promise<Imported> {
    const { table } = this.translator;
    let updated = 0;
    for (const batch of batches(entries, (entry) => entry.length)) {
      const records = batch.map((entry) => ({ entry, ...this.#translate(entry) }));
      await checkClaims(this.call, table, records.flatMap(({ claims }) => claims));
      const ids = await this.#narrowing(
        records,
        (error, { entry }) =>
          blame(error, table, this.layout, entry, (rows, omits) => this.#rehearse(rows, omits)),
      );
      for (const [at, { id, entry }] of records.entries()) {
        if (id !== undefined) updated++;
        for (const column of this.#waiting(entry)) {
          this.#postponed.push({ id: ids[at], entry, column });
        }
      }
      // Or the call would hold on to every record of the file.
      this.call.work.records.clear();
      progress(batch.at(-1)!.at(-1)! + 1, table.rows.length);
    }
    while (this.#postponed.length) await this.#linkPostponed();
    return { created: entries.length - updated, updated };
  }

  #translate(entry: Entry, omits?: Omission): Translation {
    const waiting = this.#waiting(entry);
    return this.translator.translate(
      this.layout,
      entry,
      (row, column) => waiting.includes(column) || (omits?.(row, column) ?? false),
    );
  }

  #waiting(entry: Entry): Column[] {
    return this.layout.columns.filter((column) =>
      !column.field.required && this.#lacks(column, entry)
    );
  }

  #lacks(column: Column, entry: Entry): boolean {
    const link = this.translator.links.get(column);
    const { model } = this.layout;
    return link !== undefined && (column.field.related ?? model) === model &&
      rowsOf(column, entry).some((row) => link.lacks(row, model));
  }

  /** Stores items together. If that is refused it stores each half, down to the one to blame. */
  async #narrowing<Item extends Change>(
    items: readonly Item[],
    explain: (error: UserError, item: Item) => UserError | Promise<UserError>,
  ): Promise<number[]> {
    try {
      return await this.call.env.attempt(() => this.#store(items));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (items.length === 1) throw await explain(error, items[0]);
      const first = await this.#narrowing(items.slice(0, items.length >> 1), explain);
      return first.concat(await this.#narrowing(items.slice(items.length >> 1), explain));
    }
  }

  /** Answers with each record's id. Writes go first, since they may free a unique value. */
  async #store(records: readonly Change[]): Promise<number[]> {
    const { call, layout: { model } } = this;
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
      await this.#store([this.#translate(entry, omits)]);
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
    const { translator } = this;
    const columns = new Set(this.#postponed.map(({ column }) => column));
    await Promise.all([...columns].map((column) => translator.links.get(column)!.load()));
    const parts = Map.groupBy(this.#postponed, ({ column, entry }) => this.#lacks(column, entry));
    // With nothing found, reading the first cell says what is missing.
    const due = parts.get(false) ?? parts.get(true)!;
    this.#postponed = parts.has(false) ? parts.get(true) ?? [] : [];
    const changes = due.map((each) => ({
      ...each,
      values: { [each.column.field.name]: translator.valueOf(each.column, each.entry, each.id) },
    }));
    for (const batch of batches(changes, () => 1)) {
      await this.#narrowing(
        batch,
        (error, { entry, column }) => located(error, translator.table, entry[0], [column.at]),
      );
    }
  }
}

function* batches<Item>(items: readonly Item[], rowsIn: (item: Item) => number): Generator<Item[]> {
  let [start, rows] = [0, 0];
  for (const [at, item] of items.entries()) {
    rows += rowsIn(item);
    if (rows < ROWS_AT_ONCE && at < items.length - 1) continue;
    yield items.slice(start, at + 1);
    [start, rows] = [at + 1, 0];
  }
}
