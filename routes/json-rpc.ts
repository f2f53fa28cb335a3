import { isDictionary } from "../lib/values/collections.ts";
import { messageOf, Refusal } from "../lib/values/errors.ts";
import {
  fromWire,
  parseJson,
  stringify,
  taggedBigint,
  toWire,
  WITH_TAGGED_BIGINTS,
} from "../lib/wire/json.ts";
import { parseBody, textOf } from "./body.ts";

/** A call as it came, and how to answer it in the same tongue. */
export interface Envelope {
  readonly method: string;
  /** Gives the parameters anew each time. */
  params(): unknown[];
  readonly contentType: string;
  result(value: unknown): string;
  fault(name: string, args: unknown[]): string;
}

export function openJson(body: Uint8Array, accept?: string): Envelope {
  let call;
  try {
    call = parseBody(body, (bytes) => parseJson(textOf(bytes)));
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(400, messageOf(error));
  }
  const { id = null, method, params = [] } = isDictionary(call) ? call : {};
  if (
    typeof method !== "string" || !Array.isArray(params) || typeof id === "object" && id !== null
  ) {
    throw new Refusal(
      400,
      'A call is an object with a "method", a list of "params" and a plain "id".',
    );
  }
  const spell = accept === WITH_TAGGED_BIGINTS ? taggedBigint : undefined;
  return {
    method,
    params: () => fromWire(params) as unknown[],
    contentType: "application/json",
    result: (value) => stringify(toWire({ id, result: value ?? null }), spell),
    fault: (name, args) => JSON.stringify({ id, error: [name, args] }),
  };
}
