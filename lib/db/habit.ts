const PROOF = 32;
const PENANCE = 1000;

/** Whether the calls of one method have lately done with a single statement, and so with no BEGIN. */
export class Habit {
  #inARow = 0;

  get isOneStatement(): boolean {
    return this.#inARow >= PROOF;
  }

  note(isOneStatement: boolean): void {
    if (isOneStatement) this.#inARow++;
    // A wrong guess costs a round trip, so the next must be long in coming.
    else this.#inARow = this.isOneStatement ? -PENANCE : Math.min(this.#inARow, 0);
  }
}
