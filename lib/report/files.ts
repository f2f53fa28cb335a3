import { Bytes } from "../expression/value.ts";
import { entryOf } from "../values/collections.ts";
import { Lru } from "../values/lru.ts";

const BYTES_AT_ONCE = 8 * 1024 * 1024;
const KEPT_BATCHES = 4;

type Contents = ReadonlyMap<number, Uint8Array>;

/** The binary fields of a report's records. Each is read when it is shown, with its neighbours. */
export class FileBatches {
  readonly #kept = new Lru<readonly number[], Promise<Contents>>(KEPT_BATCHES);

  /** The files of one field, from their sizes by id. */
  open(
    sizes: ReadonlyMap<number, number>,
    read: (ids: readonly number[]) => Promise<Contents>,
  ): Map<number, Bytes> {
    const files = new Map<number, Bytes>();
    let [batch, room]: [number[], number] = [[], BYTES_AT_ONCE];
    for (const [id, size] of sizes) {
      if (size > room) [batch, room] = [[], BYTES_AT_ONCE];
      batch.push(id);
      room -= size;
      const ids = batch;
      const content = async (): Promise<Uint8Array> =>
        (await entryOf(this.#kept, ids, () => read(ids))).get(id) ?? new Uint8Array();
      files.set(id, new Bytes(size, content));
    }
    return files;
  }
}
