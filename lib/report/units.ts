import type { Call } from "../call/call.ts";
import { callMethod } from "../orm/write/methods.ts";
import type { Model } from "../registry/model.ts";

/** A currency, or a unit of measure. */
export interface Unit {
  readonly symbol: string;
  /** The decimal places of its numbers. With null, each keeps those that it has. */
  readonly digits: number | null;
  readonly symbolFirst?: boolean;
}

/** Asks as clients do, so that overrides and the caller's rights hold. */
export async function askUnit(call: Call, model: Model, id: number): Promise<Unit> {
  const ask = (name: string, ...args: unknown[]): Promise<unknown> =>
    callMethod(call, { model: model.name, name }, [], [id, ...args]);
  const [[, digits], [symbol, position]] = await Promise.all([
    ask("get_digits") as Promise<[null, number | null]>,
    ask("get_symbol", 1) as Promise<[string, number]>,
  ]);
  return { symbol, digits, symbolFirst: position < 0.5 };
}
