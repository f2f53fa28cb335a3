import { Buffer } from "node:buffer";
import type { Credentials } from "../lib/engine/callers.ts";
import type { Engine } from "../lib/engine/engine.ts";
import type { Awaitable } from "../lib/values/collections.ts";
import { Refusal } from "../lib/values/errors.ts";
import { limitMessage, LIMITS } from "../lib/values/limits.ts";
import type { RouteContext } from "./context.ts";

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
    if (size > LIMITS["body size"]) throw new Refusal(413, limitMessage("body size"));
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
  const announced = c.req.header("content-length");
  if (announced !== undefined && !c.req.header("transfer-encoding")) {
    await allow(Number(announced));
    return new Uint8Array(await c.req.arrayBuffer());
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of c.req.raw.body ?? []) {
    await allow(size += chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function textOf(body: Uint8Array): string {
  try {
    return UTF8.decode(body);
  } catch {
    throw new Refusal(400, "The body is not UTF-8.");
  }
}
