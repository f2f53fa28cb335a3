import type { Call } from "../../call/call.ts";
import type { Awaitable } from "../../values/collections.ts";
import { UserError } from "../../values/errors.ts";
import { type OnFault, stop } from "./faults.ts";

/** Stores items together. If that is refused it stores each half, down to the one to blame. */
export async function storeOrNarrow<Item, Result>(
  call: Call,
  items: readonly Item[],
  store: (items: readonly Item[]) => Promise<Result[]>,
  explain: (error: UserError, item: Item) => Awaitable<UserError>,
  onFault: OnFault = stop,
): Promise<(Result | undefined)[]> {
  if (!items.length) return [];
  try {
    return await call.env.attempt(() => store(items));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (items.length === 1) return [onFault(await explain(error, items[0]))];
    const half = items.length >> 1;
    const first = await storeOrNarrow(call, items.slice(0, half), store, explain, onFault);
    return first.concat(await storeOrNarrow(call, items.slice(half), store, explain, onFault));
  }
}
