// The little of PostgreSQL's protocol that it takes to share one session.
import { Buffer } from "node:buffer";

/** Whole messages, up to one after which the client waits for an answer. */
export interface ClientRequest {
  readonly kind: "startup" | "sync" | "flush" | "terminate";
  readonly bytes: Buffer;
}

const KINDS: Record<string, ClientRequest["kind"] | undefined> = {
  Q: "sync",
  S: "sync",
  H: "flush",
  X: "terminate",
};

/** Cuts a client's bytes into requests. PGlite ends if it is given part of a message. */
export class RequestReader {
  #chunks: Buffer[] = [];
  readonly #header = Buffer.alloc(5);
  /** The first message has no letter before its length, so its header begins as if that were read. */
  #headerBytes = 1;
  #bodyBytesLeft = 0;

  *read(chunk: Buffer): Generator<ClientRequest> {
    let start = 0;
    for (let at = 0; at < chunk.length;) {
      if (this.#headerBytes < 5) {
        this.#header[this.#headerBytes++] = chunk[at++];
        if (this.#headerBytes < 5) continue;
        this.#bodyBytesLeft = this.#header.readInt32BE(1) - 4;
        if (this.#bodyBytesLeft < 0) throw new RangeError("A message has a wrong length.");
      }
      const taken = Math.min(this.#bodyBytesLeft, chunk.length - at);
      at += taken;
      this.#bodyBytesLeft -= taken;
      if (this.#bodyBytesLeft) break;
      this.#headerBytes = 0;
      const kind = this.#header[0] ? KINDS[String.fromCharCode(this.#header[0])] : "startup";
      if (!kind) continue;
      yield { kind, bytes: Buffer.concat([...this.#chunks.splice(0), chunk.subarray(start, at)]) };
      start = at;
    }
    if (start < chunk.length) this.#chunks.push(chunk.subarray(start));
  }
}

function message(letter: string, body: string): Buffer {
  const bytes = Buffer.from(`${letter}\0\0\0\0${body}`, "latin1");
  bytes.writeInt32BE(body.length + 4, letter.length);
  return bytes;
}

export function query(text: string): Buffer {
  return message("Q", `${text}\0`);
}

export const STARTUP: Buffer = message("", "\0\x03\0\0user\0postgres\0database\0postgres\0\0");
export const SYNC: Buffer = message("S", "");
/** How an answer ends when no transaction is under way. */
export const IDLE: Buffer = message("Z", "I");

/** The answer to a request that was not run. */
export function refusal(code: string, text: string): Buffer {
  return Buffer.concat([message("E", `SERROR\0VERROR\0C${code}\0M${text}\0\0`), IDLE]);
}

/** The settings that a first message names. One that asks to cancel a statement has none. */
export function startupSettings(bytes: Buffer): Map<string, string> | undefined {
  if (bytes.length < 8 || bytes.readInt16BE(4) !== 3) return undefined;
  const pairs = bytes.toString("utf8", 8).matchAll(/([^\0]+)\0([^\0]*)\0/g);
  return new Map(Array.from(pairs, ([, name, value]) => [name, value]));
}
