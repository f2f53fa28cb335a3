import type { Call } from "./call.ts";

/** Stands between a call and what the catalog remembers for all calls. */
export class CatalogMemory {
  /** Set once the call has changed what catalogs hold: what it sees is then its own alone. */
  isBypassed = false;
}

/** Keeps what `load` gives until the epoch changes. It must read only `cached` models. */
export async function remember<T>(call: Call, key: string, load: () => Promise<T>): Promise<T> {
  const { memory } = call.catalog;
  const own = call.work.of(CatalogMemory);
  const known = own.isBypassed ? undefined : memory.get(key);
  if (known !== undefined) return known as T;
  const value = await load();
  if (!own.isBypassed) memory.set(key, value);
  return value;
}
