// Administrators write conditions over `self`, the record: `Eval("self.state")`.
import type { Call } from "../../call/call.ts";
import { decodeStatements } from "../../pyson/codec.ts";
import { namesIn } from "../../pyson/lookups.ts";
import { evaluate } from "../../pyson/statement.ts";
import { fieldAt, type Model } from "../../registry/model.ts";
import { isDictionary } from "../../values/collections.ts";
import { isTrue } from "../../values/compare.ts";
import { messageOf } from "../../values/errors.ts";
import { contextOf, evaluateFor, valuesOf } from "./evaluate-pyson.ts";
import { fetchRows } from "./fetch-rows.ts";

/** The statement, with each name as a path from the record. In a list, so that it may be a constant. */
function statementOverSelf(encoded: string): [unknown] {
  // Malformed text must be an input error, which `JSON.parse` would not give.
  decodeStatements(encoded);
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
  return [decodeStatements(JSON.stringify(withPaths))];
}

/** The paths that a statement reads. It throws a user error if the model lacks one. */
export function pathsOverSelf(model: Model, encoded: string): string[] {
  const paths = namesIn(statementOverSelf(encoded)).filter((path) => !/^context(\.|$)/.test(path));
  for (const path of paths) fieldAt(model, path);
  return paths;
}

export interface Matches {
  readonly ids: number[];
  /** Why the condition could not be worked out, for some of the records or for all. */
  readonly fault?: string;
}

/** Those of the records for which a condition holds. Where it fails, it does not hold. */
export async function matchOverSelf(
  call: Call,
  model: Model,
  ids: readonly number[],
  encoded: string,
): Promise<Matches> {
  let fault: string | undefined;
  const tried = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      fault ??= messageOf(error);
    }
  };
  const paths = tried(() => pathsOverSelf(model, encoded));
  if (!paths) return { ids: [], fault };
  const [statement, context] = [statementOverSelf(encoded), contextOf(call)];
  const rows = await fetchRows(call, model, ids);
  const values = await Promise.all(rows.map((row) => valuesOf(model, row, paths)));
  const holds = values.map((own) =>
    tried(() =>
      isTrue((evaluate(statement, { ...own, context }, call.surroundings) as unknown[])[0])
    )
  );
  return { ids: ids.filter((_, at) => holds[at]), fault };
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
