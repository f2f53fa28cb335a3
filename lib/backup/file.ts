// A backup is gzipped JSON, one value a line: a header, the rows of each table, and a digest.
import { createHash, randomBytes } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { constants, createGunzip, createGzip, gunzipSync } from "node:zlib";
import { messageOf, SetupError } from "../values/errors.ts";
import type { Schema } from "./schema.ts";

export const BACKUP_FORMAT = 1;

export interface Header extends Schema {
  readonly littoral_backup: number;
  readonly storage_format: number;
  readonly taken_at: string;
  readonly rows: number;
}

/** How the first line begins. */
export const OPENING = '{"littoral_backup":';

/** Refuses a path that holds anything but an earlier backup, or an empty file. */
export async function requireReplaceable(path: string): Promise<void> {
  // If it cannot even be looked at, writing says why.
  const found = await stat(path).catch(() => undefined);
  if (!found || found.isFile() && (!found.size || await beginsAsBackup(path))) return;
  throw new SetupError(`${path} exists, and is not a backup. Name another file.`);
}

async function beginsAsBackup(path: string): Promise<boolean> {
  try {
    const start = await buffer(createReadStream(path, { end: 4095 }));
    return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).toString()
      .startsWith(OPENING);
  } catch {
    return false;
  }
}

export async function requireReadable(path: string): Promise<void> {
  try {
    await buffer(createReadStream(path, { end: 0 }));
  } catch (error) {
    const isMissing = error instanceof Error && "code" in error && error.code === "ENOENT";
    const fault = isMissing
      ? `There is no file ${path}`
      : `${path} cannot be read: ${messageOf(error)}`;
    throw new SetupError(`${fault}. Nothing was changed.`);
  }
}

/** The file gets its name only once it is whole. */
export async function writeLines(path: string, lines: AsyncIterable<string>): Promise<void> {
  // Two backups at once must not write into each other.
  const draft = `${path}.${randomBytes(4).toString("hex")}.partial`;
  async function* withDigest(): AsyncGenerator<string> {
    const hash = createHash("sha256");
    for await (const line of lines) {
      hash.update(`${line}\n`);
      yield `${line}\n`;
    }
    yield `${JSON.stringify({ sha256: hash.digest("hex") })}\n`;
  }
  try {
    await pipeline(
      withDigest(),
      createGzip({ level: 3 }),
      createWriteStream(draft, { flags: "wx", mode: 0o600, flush: true }),
    );
    await rename(draft, path);
  } catch (error) {
    const isOfFile = error instanceof Error && "syscall" in error;
    throw isOfFile ? new SetupError(`${path} cannot be written: ${error.message}`) : error;
  } finally {
    await rm(draft, { force: true }).catch(() => {});
  }
}

/** The lines before the digest. At their end it throws, unless that fits them. */
export async function* readLines(path: string): AsyncGenerator<string> {
  const hash = createHash("sha256");
  let last: string | undefined;
  for await (const line of unpacked(path)) {
    if (last !== undefined) {
      hash.update(`${last}\n`);
      yield last;
    }
    last = line;
  }
  if (last !== JSON.stringify({ sha256: hash.digest("hex") })) {
    throw damaged(path, "its digest does not fit");
  }
}

async function* unpacked(path: string): AsyncGenerator<string> {
  const [source, gunzip, decoder] = [createReadStream(path), createGunzip(), new TextDecoder()];
  source.on("error", (error) => gunzip.destroy(error));
  let begun = "";
  try {
    for await (const chunk of source.pipe(gunzip)) {
      const lines = decoder.decode(chunk, { stream: true }).split("\n");
      lines[0] = begun + lines[0];
      begun = lines.pop()!;
      yield* lines;
    }
  } catch (error) {
    throw damaged(path, messageOf(error));
  } finally {
    source.destroy();
  }
  if (begun) throw damaged(path, "it is cut short");
}

export function damaged(path: string, cause: string): SetupError {
  return new SetupError(`${path} is not a whole backup: ${cause}. Nothing was changed.`);
}
