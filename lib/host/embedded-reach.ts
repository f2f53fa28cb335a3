import type { Duplex } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { enter } from "./embedded-door.ts";
import { InUse } from "./embedded-folder.ts";
import { type EmbeddedDatabase, embeddedTarget, openEmbedded } from "./embedded.ts";

const PAUSE_MILLISECONDS = 100;
/** The process that has the database may still be making it, or be in a long statement. */
const WAIT_MILLISECONDS = 60_000;

/**
 * The database in a folder: through the process that has it, or else opened here. That is decided
 * for each connection, so a command outlives the process that it began with.
 */
export async function reachEmbedded(directory: string): Promise<EmbeddedDatabase> {
  let own: EmbeddedDatabase | undefined;
  let latest: Promise<unknown> = Promise.resolve();
  let isClosed = false;

  const reach = async (): Promise<Duplex> => {
    const deadline = performance.now() + WAIT_MILLISECONDS;
    while (!isClosed) {
      try {
        own ??= await openEmbedded(directory);
        return await own.connect();
      } catch (error) {
        if (!(error instanceof InUse) || performance.now() > deadline) throw error;
      }
      const socket = await enter(directory);
      if (socket) return socket;
      await delay(PAUSE_MILLISECONDS);
    }
    throw new Error("The embedded database is closed.");
  };
  const connect = (): Promise<Duplex> => latest = latest.then(reach, reach);

  // The first wait may be longer than the driver allows, and its failure says more.
  (await connect()).destroy();
  return {
    target: embeddedTarget(connect),
    connect,
    async close(): Promise<void> {
      isClosed = true;
      await latest.catch(() => {});
      await own?.close();
    },
  };
}
