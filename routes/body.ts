import type { Credentials } from "../lib/engine/callers.ts";
import type { Engine } from "../lib/engine/engine.ts";
import type { Awaitable } from "../lib/values/collections.ts";
import { Refusal } from "../lib/values/errors.ts";
import { isLowered, limitMessage, LIMITS } from "../lib/values/limits.ts";
import { countValues } from "../lib/wire/count-values.ts";
import { parseAroundFiles } from "../lib/wire/lift-files.ts";
import type { RouteContext } from "./context.ts";

const DISCARD_MILLISECONDS = 10_000;
const LARGE = 2 ** 20;
const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** The request's body. A large one is read only for a caller who proves to be logged in. */
export function readBody(
  c: RouteContext,
  engine: () => Engine,
  credentials?: Credentials,
): Promise<Uint8Array> {
  let isRecognised = false;
  return readAllowed(c, async (size) => {
    if (size <= LIMITS["body size before login"]) return;
    if (!credentials) throw new Refusal(413, limitMessage("body size before login"));
    if (size > LIMITS["body size"]) {
      if (isLowered("body size")) await discardBody(c);
      throw new Refusal(413, limitMessage("body size"));
    }
    if (!isRecognised) await engine().recognise(credentials);
    isRecognised = true;
  });
}

/** The body of a request that needs no login. */
export function readPublicBody(c: RouteContext): Promise<Uint8Array> {
  return readAllowed(c, (size) => {
    if (size > LIMITS["public body size"]) throw new Refusal(413, limitMessage("public body size"));
  });
}

async function readAllowed(
  c: RouteContext,
  allow: (size: number) => Awaitable<void>,
): Promise<Uint8Array> {
  const announced = c.req.header("transfer-encoding")
    ? NaN
    : Number(c.req.header("content-length"));
  if (announced >= 0) await allow(announced);
  if (announced < LARGE) return new Uint8Array(await c.req.arrayBuffer());
  // Into one buffer, since `arrayBuffer` holds a body twice.
  let [buffer, size] = [new ArrayBuffer(announced || 0), 0];
  for await (const chunk of chunksOf(c.req.raw.body)) {
    await allow(size += chunk.length);
    if (size > buffer.byteLength) buffer = buffer.transferToFixedLength(size * 2);
    new Uint8Array(buffer).set(chunk, size - chunk.length);
  }
  return new Uint8Array(size === buffer.byteLength ? buffer : buffer.transferToFixedLength(size));
}

/** A gateway that cannot hand over the whole body reports that, and not the answer. */
async function discardBody(c: RouteContext): Promise<void> {
  const end = performance.now() + DISCARD_MILLISECONDS;
  if (c.req.raw.body?.locked) return;
  for await (const _ of chunksOf(c.req.raw.body)) if (performance.now() > end) return;
}

/** Where the host allows, each chunk comes in the memory of the last, and so leaves no garbage. */
async function* chunksOf(body: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
  let reader;
  try {
    reader = body!.getReader({ mode: "byob" });
  } catch {
    return yield* body ?? [];
  }
  for (let room = new ArrayBuffer(2 ** 16);;) {
    const { done, value } = await reader.read(new Uint8Array(room));
    if (done) return;
    yield value;
    room = value.buffer;
  }
}

export function textOf(body: Uint8Array): string {
  try {
    return UTF8.decode(body);
  } catch {
    throw new Refusal(400, "The body is not UTF-8.");
  }
}

/** Parses a body of JSON or XML. A large one is emptied, which frees its memory at once. */
export function parseBody<T>(body: Uint8Array, parse: (body: Uint8Array) => T): T {
  const counted = (text: Uint8Array): T => {
    const most = LIMITS["values per body"];
    if (text.length > most && countValues(text) > most) {
      throw new Refusal(413, limitMessage("values per body"));
    }
    return parse(text);
  };
  if (body.length < LARGE) return counted(body);
  const parsed = parseAroundFiles(body, counted);
  (body.buffer as ArrayBuffer).transfer(0);
  return parsed;
}
