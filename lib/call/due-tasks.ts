import type { Undoable } from "./work.ts";

/** The tasks that a call has queued and that are due at once. They start when it has committed. */
export class DueTasks implements Undoable {
  readonly #ids: number[] = [];

  add(id: number): void {
    this.#ids.push(id);
  }

  /** Whoever takes them sees to it that they run. */
  take(): number[] {
    return this.#ids.splice(0);
  }

  mark(): () => void {
    const { length } = this.#ids;
    return () => this.#ids.length = length;
  }
}
