import type { Call } from "../../call/call.ts";
import type { Dictionary } from "../../values/collections.ts";

/** What a pending value may use, once the records before its own exist. */
export interface Settling {
  readonly call: Call;
  /** The database id of a declared record. Throws an input error if there is none in reach. */
  find(id: string): number;
}

/** A declared value that can only be worked out when its record's turn comes. */
export class Pending {
  constructor(readonly settle: (settling: Settling) => Promise<unknown>) {}
}

export async function settled(values: Dictionary, settling: Settling): Promise<Dictionary> {
  const result: Dictionary = {};
  for (const [name, value] of Object.entries(values)) {
    result[name] = value instanceof Pending ? await value.settle(settling) : value;
  }
  return result;
}
