// A large file is taken out of a body before that is parsed, so its base64 never becomes a string.
import { Buffer } from "node:buffer";
import { fromBase64, toBase64 } from "../values/bytes.ts";
import { LongBytes } from "./long-bytes.ts";

const SHORTEST = 2 ** 18;
const IS_OF_BASE64 = Uint8Array.from(
  { length: 256 },
  (_, code) => Number(/[A-Za-z0-9+/=\r\n]/.test(String.fromCharCode(code))),
);

const textIn = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** What `parse` makes of a body of JSON or XML, with `LongBytes` for each long text of base64. */
export function parseAroundFiles<T>(body: Uint8Array, parse: (body: Uint8Array) => T): T {
  const files = new Map<unknown, LongBytes>();
  const kept: Uint8Array[] = [];
  let from = 0;
  try {
    for (const [start, end] of longRuns(body)) {
      const bytes = fileAt(body, start, end);
      if (!bytes) continue;
      const mark = `-${crypto.randomUUID()}`;
      files.set(mark, new LongBytes(bytes));
      kept.push(body.subarray(from, start), Buffer.from(mark));
      from = end;
    }
    if (files.size) {
      const parsed = parse(Buffer.concat([...kept, body.subarray(from)]));
      putBack(parsed, files);
      if (!files.size) return parsed;
    }
  } catch {
    // What looked like a file was a part of some other text.
  }
  return parse(body);
}

function longRuns(body: Uint8Array): [start: number, end: number][] {
  const runs: [number, number][] = [];
  for (let start = 0, end; start + SHORTEST <= body.length; start = end + 1) {
    for (end = start; end < body.length && IS_OF_BASE64[body[end]];) end++;
    if (end - start >= SHORTEST) runs.push([start, end]);
  }
  return runs;
}

/** Unless XML calls it bytes, it may be a text, and so the bytes must spell it again exactly. */
function fileAt(body: Uint8Array, start: number, end: number): Uint8Array | undefined {
  const digits = body.subarray(start, end);
  const bytes = fromBase64(digits);
  if (textIn(body.subarray(start - 8, start)) === "<base64>") return bytes;
  const isExact = digits.length === Math.ceil(bytes.length / 3) * 4 &&
    !digits.includes(10) && !digits.includes(13) &&
    textIn(digits.subarray(-4)) === toBase64(bytes.subarray(-(bytes.length % 3 || 3)));
  return isExact ? bytes : undefined;
}

function putBack(value: unknown, files: Map<unknown, LongBytes>): void {
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    const file = files.get(item);
    if (files.delete(item)) Reflect.set(value, key, file);
    else putBack(item, files);
  }
}
