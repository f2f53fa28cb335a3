import type { Rights } from "../access/rights.ts";
import type { Transaction } from "../db/transaction.ts";
import type { Env } from "../typing/env.ts";
import { entryOf } from "../values/collections.ts";
import type { Call } from "./call.ts";
import type { Catalog } from "./catalog.ts";
import { RecordCache } from "./record-cache.ts";

/** How a caller proved who they are. */
export interface Proof {
  /** The row of `ir_session`, which the guard checks on every call. */
  readonly session?: number;
  /** The server's own calls, such as tasks and commands, prove nothing. */
  readonly by?: "session" | "password" | "key" | "token";
  /** Whether it is a key that may change nothing. */
  readonly isReadOnly?: boolean;
}

/** What an attempt at a call is given. */
export interface Given {
  readonly transaction: Transaction;
  readonly catalog: Catalog;
  readonly rights: Rights;
  readonly proof?: Proof;
  /** Whether an earlier attempt at the same call has failed. */
  readonly isRerun?: boolean;
  /** Makes the face that modules see, which stands on all that is above this folder. */
  readonly envOf: (call: Call) => Env;
}

/** State that a failed savepoint takes back. `mark` gives the way back to how it is now. */
export interface Undoable {
  mark(): () => void;
}

function isUndoable(part: object): part is Undoable {
  return "mark" in part;
}

/** One attempt at a call. A retry starts with a new one, so nothing leaks. */
export class Work {
  readonly records = new RecordCache();
  #parts = new Map<unknown, object>();

  constructor(public given: Given) {}

  /**
   * Goes on as another attempt, so that rows from before stay of use. For the console, which cannot
   * run a line again, and so has every check waited for as in a rerun.
   */
  continueAs(next: Work): void {
    this.given = { ...next.given, isRerun: true };
    this.#parts = next.#parts;
    this.records.outdateAll();
  }

  forget(Kind: new () => object): void {
    this.#parts.delete(Kind);
  }

  /** The state of one concern, such as the warnings that were accepted. It is made on first use. */
  of<Part extends object>(Kind: new () => Part): Part {
    return entryOf(this.#parts, Kind, () => new Kind()) as Part;
  }

  /** Gives the way back to how the undoable parts are now. */
  mark(): () => void {
    const ways = new Map(
      [...this.#parts.values()].filter(isUndoable).map((part) => [part, part.mark()]),
    );
    return () => {
      for (const [Kind, part] of this.#parts) {
        if (!isUndoable(part)) continue;
        if (ways.has(part)) ways.get(part)!();
        else this.#parts.delete(Kind);
      }
    };
  }
}
