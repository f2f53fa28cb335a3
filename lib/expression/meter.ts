import { checkLimit } from "../values/limits.ts";

const CHARACTERS_A_STEP = 8;

/** Counts the work of all the expressions of one job, so that none can hang or fill the memory. */
export class Meter {
  #steps = 0;

  step(count: number = 1): void {
    checkLimit("expression steps", this.#steps += count);
  }

  /** A step into a list or a dictionary, which may hold the same large one many times over. */
  descend(depth: number): void {
    checkLimit("expression nesting", depth);
    this.step();
  }

  /** Before a list of that length is made or searched. */
  items(length: number): void {
    checkLimit("expression result size", length);
    this.step(length);
  }

  /** Before a text of that length is made or searched. */
  characters(length: number): void {
    checkLimit("expression result size", length);
    this.step(Math.ceil(length / CHARACTERS_A_STEP));
  }
}
