// Administrators write conditions over `self`, the record: `Eval("self.state")`.
import type { Call } from "../../call/call.ts";
import { PYSONDecoder } from "../../pyson/codec.ts";
import type { Model } from "../../registry/model.ts";
import { isDictionary } from "../../values/collections.ts";
import { evaluateFor } from "./evaluate-pyson.ts";
import { fetchRows } from "./fetch-rows.ts";

/** The statement, with each name as a path from the record. In a list, so that it may be a constant. */
export function statementOverSelf(encoded: string): [unknown] {
  const decoder = new PYSONDecoder({}, true);
  decoder.decode(encoded);
  const withPaths = JSON.parse(encoded, (_key, node: unknown) => {
    if (!isDictionary(node)) return node;
    const { __class__: kind, v: from, k: key, d } = node;
    if (kind === "Eval") return { ...node, v: String(from).replace(/^self\./, "") };
    const isStep = kind === "Get" && isDictionary(from) && from.__class__ === "Eval" &&
      typeof key === "string";
    return isStep
      ? { __class__: "Eval", v: from.v === "self" ? key : `${from.v}.${key}`, d }
      : node;
  });
  return [decoder.decode(JSON.stringify(withPaths))];
}

export async function evaluateOverSelf(
  call: Call,
  model: Model,
  ids: readonly number[],
  encoded: string,
): Promise<unknown[]> {
  const rows = await fetchRows(call, model, ids);
  const values = await evaluateFor(call, model, rows, statementOverSelf(encoded));
  return values.map((wrapped) => (wrapped as unknown[])[0]);
}
