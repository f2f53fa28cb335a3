import { Buffer } from "node:buffer";
import { InputError, Refusal } from "../lib/values/errors.ts";
import { shown } from "../lib/values/expect.ts";
import { fromWire } from "../lib/wire/json.ts";
import { encodeXmlFault, encodeXmlResult } from "../lib/wire/xml-rpc-answer.ts";
import { parseXmlCall } from "../lib/wire/xml-rpc-call.ts";
import { parseBody, textOf } from "./body.ts";
import type { Envelope } from "./json-rpc.ts";

export function openXml(body: Uint8Array, headers: Headers): Envelope {
  let call;
  try {
    call = parseBody(body, (bytes) => parseXmlCall(decoded(bytes, headers)));
  } catch (error) {
    throw error instanceof InputError ? new Refusal(400, error.message) : error;
  }
  const { method, params } = call;
  return {
    method,
    params: () => fromWire(params) as unknown[],
    contentType: "text/xml; charset=utf-8",
    result: encodeXmlResult,
    fault,
  };
}

function decoded(body: Uint8Array, headers: Headers): string {
  if ((headers.get("content-encoding") ?? "identity").toLowerCase() !== "identity") {
    throw new Refusal(415, "A compressed body is not supported.");
  }
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  // The header wins over the declaration, as RFC 7303 says.
  const [, encoding = "utf-8"] =
    /;\s*charset="?([^\s";]+)/i.exec(headers.get("content-type") ?? "") ??
      /^\s*<\?xml\s[^>]*encoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, 200)) ?? [];
  if (/^(utf[-_]?8|(us-)?ascii)$/i.test(encoding)) return textOf(body);
  // Not TextDecoder, which takes these names for Windows-1252.
  if (/^(iso[-_]?8859[-_]1|latin[-_]?1)$/i.test(encoding)) return bytes.toString("latin1");
  throw new Refusal(415, `The encoding ${shown(encoding)} is not supported. Send UTF-8.`);
}

/** Tryton's code for each error, and the arguments that make up its text. */
const FAULTS: Record<string, { code: number; textAt: number[] }> = {
  UserError: { code: 1, textAt: [0, 1] },
  UserWarning: { code: 2, textAt: [1, 2] },
  LoginException: { code: 3, textAt: [1] },
  ConcurrencyException: { code: 4, textAt: [0] },
};

function fault(name: string, args: unknown[]): string {
  const { code, textAt } = FAULTS[name] ?? { code: 255, textAt: [0] };
  return encodeXmlFault(code, textAt.map((at) => args[at]).filter(Boolean).join(" - "));
}
