import { entryOf } from "../values/collections.ts";
import type { Undoable } from "./work.ts";

/** Some records of any models. A concern that notes records for a call has a subclass of its own. */
export class RecordSet implements Undoable {
  #ids = new Map<string, Set<number>>();

  has(model: string, id: number): boolean {
    return this.#ids.get(model)?.has(id) ?? false;
  }

  idsOf(model: string): number[] {
    return [...this.#ids.get(model) ?? []];
  }

  add(model: string, ids: readonly number[]): void {
    const known = entryOf(this.#ids, model, () => new Set());
    for (const id of ids) known.add(id);
  }

  /** Holds the records for as long as `work` runs. */
  async during<T>(model: string, ids: readonly number[], work: () => Promise<T>): Promise<T> {
    const added = ids.filter((id) => !this.has(model, id));
    this.add(model, added);
    try {
      return await work();
    } finally {
      this.delete(model, added);
    }
  }

  delete(model: string, ids: readonly number[]): void {
    for (const id of ids) this.#ids.get(model)?.delete(id);
  }

  mark(): () => void {
    const kept = structuredClone(this.#ids);
    return () => this.#ids = kept;
  }
}

/** The records that the call has created. */
export class Created extends RecordSet {}
