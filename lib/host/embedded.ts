// Loaded only where there is no DATABASE_URL, and never part of an edge bundle.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import process from "node:process";
import { Duplex } from "node:stream";
import { PGlite, type PGliteOptions } from "@electric-sql/pglite";
import type { DatabaseTarget } from "../db/database.ts";
import { SetupError } from "../values/errors.ts";
import { Disk, reasonOf } from "./embedded-disk.ts";
import { claim, ensureDatabase } from "./embedded-folder.ts";

export interface EmbeddedDatabase {
  readonly target: DatabaseTarget;
  close(): Promise<void>;
}

/** PostgreSQL inside this process, in a folder or else in memory, behind the usual driver. */
export async function openEmbedded(directory?: string): Promise<EmbeddedDatabase> {
  if (directory === undefined) return served(await launch({}));
  const lock = await claim(directory);
  try {
    const folder = join(directory, "pglite");
    await ensureDatabase(folder, async (dataDir) => await (await launch({ dataDir })).close());
    const disk = new Disk(folder);
    const { target, close } = served(await launch(disk.options), disk);
    disk.keepsReserve = true;
    return { target, close: () => close().finally(() => lock.close()) };
  } catch (error) {
    lock.close();
    throw error;
  }
}

function served(postgres: PGlite, disk?: Disk): EmbeddedDatabase {
  return {
    // It has one session, which every connection would share.
    target: {
      url: "postgres://postgres@embedded/postgres",
      prepare: false,
      poolSize: 1,
      isEmbedded: true,
      socket: () => socketTo(postgres, disk),
    },
    close: () => postgres.close(),
  };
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

const TERMINATE = "X".charCodeAt(0);
const ROLLBACK = Buffer.from("Q\0\0\0\x0drollback\0", "latin1");
const CHECKPOINT = Buffer.from("Q\0\0\0\x0fcheckpoint\0", "latin1");
/** How an answer ends when no transaction is under way. */
const IDLE = Buffer.from("Z\0\0\0\x05I", "latin1");

function socketTo(postgres: PGlite, disk?: Disk): Duplex {
  const exchange = (message: Uint8Array): Promise<Buffer> =>
    postgres.runExclusive(async () => {
      const answer = Buffer.from(await postgres.execProtocolRaw(message));
      const isIdle = answer.subarray(-IDLE.length).equals(IDLE);
      if (isIdle && disk?.takeCheckpointTurn()) await postgres.execProtocolRaw(CHECKPOINT);
      return answer;
    });
  const socket: Duplex = new Duplex({
    read() {},
    write(message: Buffer, _encoding, done) {
      if (message[0] === TERMINATE) return done();
      exchange(new Uint8Array(message)).then((answer) => {
        if (answer.length) socket.push(answer);
        done();
      }, done);
    },
    final(done) {
      socket.push(null);
      done();
    },
    // A server rolls back when its client goes; here the session lives on.
    destroy(error, done) {
      if (postgres.closed || !postgres.isInTransaction()) return done(error);
      exchange(ROLLBACK).then(() => done(error), done);
    },
  });
  return socket;
}
