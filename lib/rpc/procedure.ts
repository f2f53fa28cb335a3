import type { Call } from "../call/call.ts";
import type { Job } from "../engine/job.ts";
import type { Awaitable } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import type { Parser } from "../values/expect.ts";

/** Something that clients may call. */
export interface Procedure {
  readonly mode: Job<unknown>["mode"];
  /** How long clients may keep the answer. */
  readonly cacheSeconds?: number;
  /** Takes the call's parameters as they came, without the context. */
  run(call: Call, params: readonly unknown[]): Awaitable<unknown>;
}

/** How long clients may keep what changes only with a migration or with the user's rights. */
export const DEFINITIONS_SECONDS = 3600;

/** Parameters that have no names go by their places. */
export function numbered(parsers: readonly Parser<unknown>[]): Record<string, Parser<unknown>> {
  return Object.fromEntries(parsers.map((parse, at) => [at + 1, parse]));
}

export function parseParams(
  parsers: Readonly<Record<string, Parser<unknown>>>,
  params: readonly unknown[],
): unknown[] {
  const named = Object.entries(parsers);
  if (params.length > named.length) {
    throw new InputError(
      `The method takes at most ${named.length} parameters before the context, not ${params.length}.`,
    );
  }
  return named.map(([name, parse], at) =>
    locating(() => `Parameter ${name}`, () => parse(params[at]))
  );
}

/** A procedure whose parameters are named, in order, each with its parser. */
export function procedure<Params extends Record<string, unknown>>(
  mode: Procedure["mode"],
  parsers: { readonly [Name in keyof Params]: Parser<Params[Name]> },
  run: (call: Call, params: Params) => Awaitable<unknown>,
  cacheSeconds?: number,
): Procedure {
  const names = Object.keys(parsers);
  return {
    mode,
    cacheSeconds,
    run(call, params) {
      const values = parseParams(parsers, params);
      return run(call, Object.fromEntries(names.map((name, at) => [name, values[at]])) as Params);
    },
  };
}
