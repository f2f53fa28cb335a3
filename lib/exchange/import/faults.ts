import { UserError } from "../../values/errors.ts";

/** Hears of a row that is refused. The import goes on without that record, unless it throws. */
export type OnFault = (error: UserError) => undefined;

export function stop(error: UserError): never {
  throw error;
}

/** What `work` makes of each item that it does not refuse. */
export function sparing<Item, Result>(
  items: readonly Item[],
  onFault: OnFault,
  work: (item: Item) => Result,
): Result[] {
  return items.flatMap((item) => {
    try {
      return [work(item)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      onFault(error);
      return [];
    }
  });
}
