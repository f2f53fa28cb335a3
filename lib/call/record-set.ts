import type { Undoable } from "./work.ts";

/** Some records of any models. A concern that notes records for a call has a subclass of its own. */
export class RecordSet implements Undoable {
  #keys = new Set<string>();

  has(model: string, id: number): boolean {
    return this.#keys.has(`${model},${id}`);
  }

  add(model: string, ids: readonly number[]): void {
    for (const id of ids) this.#keys.add(`${model},${id}`);
  }

  delete(model: string, ids: readonly number[]): void {
    for (const id of ids) this.#keys.delete(`${model},${id}`);
  }

  mark(): () => void {
    const kept = new Set(this.#keys);
    return () => this.#keys = kept;
  }
}

/** The records that the call has created. */
export class Created extends RecordSet {}
