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

/** The records that a call has fetched. All rows of one record share its entry, so they follow writes. */
export class RecordCache {
  /** Rises with each change, and so outdates what rows have awaited. */
  version = 0;
  readonly #derived = new Map<string, { version: number; value: unknown }>();
  readonly #records = new Map<Model, Map<number, Stored>>();
  #age = 0;
  /** What entries held before, while some work may still be undone. */
  #journal: [Stored, readonly unknown[]][] | undefined;

  /** The record, unless it has to be fetched. */
  get(model: Model, id: number): Stored | undefined {
    const stored = this.#records.get(model)?.get(id);
    return stored?.age === this.#age ? stored : undefined;
  }

  /** Notes a record that was just selected with `eagerColumns`. */
  put(model: Model, selected: readonly unknown[]): Stored {
    const id = selected[0] as number;
    const stored = entryOf(
      entryOf(this.#records, model, () => new Map()),
      id,
      () => new Stored(id),
    );
    if (stored.selected.length) this.#journal?.push([stored, stored.selected]);
    stored.refresh(selected);
    stored.age = this.#age;
    return stored;
  }

  outdate(model: Model, id: number): void {
    const stored = this.get(model, id);
    if (stored) stored.age = -1;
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
    this.#records.clear();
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
