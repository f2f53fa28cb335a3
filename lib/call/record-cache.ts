import { type Field, loadValue, type Model } from "../registry/model.ts";
import { entryOf } from "../values/collections.ts";

/** One record's eager columns. Each is converted when it is first read, since dates are dear. */
export class Stored {
  selected: readonly unknown[] = [];
  /** The cache's age when these columns were known to be right. */
  age = -1;
  #values: unknown[] = [];

  constructor(readonly id: number) {}

  refresh(selected: readonly unknown[]): void {
    this.selected = selected;
    this.#values = [];
  }

  value(field: Field, position: number = field.model.eager.indexOf(field)): unknown {
    return this.#values[position] ??= loadValue(field, this.selected[position]);
  }
}

export interface Shelf {
  /** The record, unless it has to be fetched. */
  get(id: number): Stored | undefined;
  /** Notes a record that was just selected with `eagerColumns`. */
  put(selected: readonly unknown[]): Stored;
}

/** The records that a call has fetched. All rows of one record share its entry, so they follow writes. */
export class RecordCache {
  /** Rises with each change, and so outdates what rows have awaited. */
  version = 0;
  /** How many changes the call has begun, other than to the framework's own records. */
  changes = 0;
  readonly #derived = new Map<string, { version: number; value: unknown }>();
  readonly #shelves = new Map<Model, Map<string, Map<number, Stored>>>();
  #age = 0;
  /** What entries held before, while some work may still be undone. */
  #journal: [Stored, readonly unknown[]][] | undefined;

  /** The records in one wording, as they are or as they were at a moment. */
  shelf(model: Model, wording: string, moment?: string): Shelf {
    const shelves = entryOf(this.#shelves, model, () => new Map());
    const key = moment ? `@${moment} ${wording}` : wording;
    const records = entryOf(shelves, key, () => new Map<number, Stored>());
    return {
      get: (id) => records.get(id)?.age === this.#age ? records.get(id) : undefined,
      put: (selected) => {
        const id = selected[0] as number;
        const stored = entryOf(records, id, () => new Stored(id));
        this.#refresh(stored, selected);
        stored.age = this.#age;
        if (shelves.size > 1 && !moment) this.#share(model, stored);
        return stored;
      },
    };
  }

  /** Has the records fetched anew when they are next asked for. */
  outdate(model: Model, ids: readonly number[]): void {
    for (const records of this.#shelves.get(model)?.values() ?? []) {
      for (const stored of ids.flatMap((id) => records.get(id) ?? [])) stored.age = -1;
    }
  }

  /** The wordings in which some of the records are held as they are now. */
  wordingsOf(model: Model, ids: readonly number[]): string[] {
    return [...this.#shelves.get(model) ?? []]
      .filter(([key, records]) => !key.startsWith("@") && ids.some((id) => records.has(id)))
      .map(([key]) => key);
  }

  #refresh(stored: Stored, selected: readonly unknown[]): void {
    if (stored.selected.length) this.#journal?.push([stored, stored.selected]);
    stored.refresh(selected);
  }

  /** What is not translated is the same in every language. */
  #share(model: Model, fresh: Stored): void {
    for (const [key, records] of this.#shelves.get(model)!) {
      const other = records.get(fresh.id);
      if (!other || other === fresh || key.startsWith("@")) continue;
      this.#refresh(
        other,
        model.eager.map(({ translate }, at) => (translate ? other : fresh).selected[at]),
      );
    }
  }

  outdateAll(): void {
    this.#age++;
    this.noteChange();
  }

  noteChange(): void {
    this.version++;
  }

  /** What `make` gave for `key`, as long as nothing has changed since. */
  once<T>(key: string, make: () => T): T {
    const { version } = this;
    const known = this.#derived.get(key);
    if (known?.version === version) return known.value as T;
    const value = make();
    this.#derived.set(key, { version, value });
    return value;
  }

  /** Frees the memory. Rows from before no longer follow writes. */
  clear(): void {
    this.#shelves.clear();
  }

  /** If `work` fails, rows get back the values that they had before it. */
  async undoing<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.#journal;
    const journal = this.#journal = outer ?? [];
    const start = journal.length;
    try {
      return await work();
    } catch (error) {
      for (const [stored, selected] of journal.splice(start).reverse()) stored.refresh(selected);
      this.outdateAll();
      throw error;
    } finally {
      this.#journal = outer;
    }
  }
}
