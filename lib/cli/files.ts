import { createWriteStream } from "node:fs";
import { readFile } from "node:fs/promises";
import process from "node:process";
import type { Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { InputError, messageOf } from "../values/errors.ts";

/** The name that stands for standard input or output. */
export const STANDARD = "-";

const CHARACTERS_AT_ONCE = 1 << 16;

export async function readBytes(file: string): Promise<Uint8Array> {
  try {
    return await (file === STANDARD ? buffer(process.stdin) : readFile(file));
  } catch (error) {
    throw new InputError(`${file} cannot be read: ${messageOf(error)}`);
  }
}

/** Resolves once all is written, since the process ends right after. */
export async function writeContent(
  file: string,
  content: Iterable<string> | Uint8Array,
): Promise<void> {
  const stream: Writable = file === STANDARD ? process.stdout : createWriteStream(file);
  const failed = new Promise<never>((_, reject) => stream.on("error", reject));
  const send = (piece: string | Uint8Array): Promise<void> =>
    Promise.race([
      failed,
      new Promise<void>((resolve, reject) =>
        stream.write(piece, (error) => error ? reject(error) : resolve())
      ),
    ]).catch((error: unknown) => {
      throw new InputError(`${file} cannot be written: ${messageOf(error)}`);
    });
  let pending = "";
  for (const text of content instanceof Uint8Array ? [] : content) {
    pending += text;
    if (pending.length < CHARACTERS_AT_ONCE) continue;
    await send(pending);
    pending = "";
  }
  await send(content instanceof Uint8Array ? content : pending);
  if (file !== STANDARD) await new Promise((resolve) => stream.end(resolve));
}
