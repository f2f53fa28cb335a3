// Loaded only where there is no DATABASE_URL, and never part of an edge bundle.
import { join } from "node:path";
import process from "node:process";
import type { Duplex } from "node:stream";
import { PGlite, type PGliteOptions } from "@electric-sql/pglite";
import type { DatabaseTarget } from "../db/database.ts";
import { SetupError } from "../values/errors.ts";
import { Disk, reasonOf } from "./embedded-disk.ts";
import { type Door, openDoor, removeNote } from "./embedded-door.ts";
import { claim, ensureDatabase } from "./embedded-folder.ts";
import { SharedSession } from "./embedded-session.ts";

export interface EmbeddedDatabase {
  readonly target: DatabaseTarget;
  connect(): Duplex | Promise<Duplex>;
  close(): Promise<void>;
}

export interface EmbeddedOptions {
  /** Whether closing cuts another process's transaction short. A command waits for its end. */
  readonly isServer?: boolean;
}

const GRACE_MILLISECONDS = 3_000;

/**
 * PostgreSQL inside this process, behind the usual driver. It is in memory, or else in a folder,
 * and then other processes can reach it.
 */
export async function openEmbedded(
  directory?: string,
  { isServer = false }: EmbeddedOptions = {},
): Promise<EmbeddedDatabase> {
  if (directory === undefined) {
    const postgres = await launch({});
    return served(new SharedSession(postgres), () => postgres.close());
  }
  const lock = await claim(directory);
  try {
    removeNote(directory);
    const folder = join(directory, "pglite");
    await ensureDatabase(folder, async (dataDir) => await (await launch({ dataDir })).close());
    const disk = new Disk(folder);
    const postgres = await launch(disk.options);
    disk.keepsReserve = true;
    const session = new SharedSession(postgres, disk);
    const door = await openDoor(directory, () => session.connect());
    return served(session, async () => {
      await seeOut(door, session, isServer);
      await postgres.close().finally(() => lock.close());
    });
  } catch (error) {
    lock.close();
    throw error;
  }
}

export function embeddedTarget(socket: EmbeddedDatabase["connect"]): DatabaseTarget {
  // It has one session, so a second connection would only wait for the first.
  const url = "postgres://postgres@embedded/postgres";
  return { url, prepare: false, poolSize: 1, isEmbedded: true, socket };
}

function served(session: SharedSession, close: () => Promise<void>): EmbeddedDatabase {
  const connect = (): Duplex => session.connect();
  return { target: embeddedTarget(connect), connect, close };
}

/** Lets the transactions of other processes end, and begins no more. */
async function seeOut(door: Door, session: SharedSession, isServer: boolean): Promise<void> {
  door.shut();
  if (!await session.turnFor(door, GRACE_MILLISECONDS) && !isServer) {
    console.error("Waiting for another process to end its transaction.");
    await session.turnFor(door, 0);
  }
  door.dismiss();
}

/** The line with which PostgreSQL ends. Lines that quote a user's text begin with a tab. */
const LAST_WORDS = /^[\d-]+ [\d:.]+ \S+ \[\d+\] (?:FATAL|PANIC): +(.*)/;

/** Starts PostgreSQL. If that ends, so does the process, since PGlite would call it for ever. */
async function launch(options: PGliteOptions): Promise<PGlite> {
  const subject = `The embedded database${options.dataDir ? ` in ${options.dataDir}` : ""}`;
  let isRunning = false;
  let cause: string | undefined;
  const onStderr = (line: string): boolean => {
    cause ??= LAST_WORDS.exec(line)?.[1];
    if (!cause || !isRunning) return false;
    console.error(`${subject} has stopped: ${cause}. Mend that, and start again.`);
    process.exit(1);
  };
  try {
    const postgres = await PGlite.create({ ...options, onStderr });
    isRunning = true;
    return postgres;
  } catch (error) {
    throw new SetupError(`${subject} cannot start: ${cause ?? reasonOf(error)}.`);
  }
}
