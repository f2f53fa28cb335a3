import type { Parser } from "../values/expect.ts";

/** A model's method. Pass it to `env.call`, `enqueue` or `override`. */
export interface Method<N = string, Args extends unknown[] = never, Result = unknown> {
  readonly model: N;
  readonly name: string;
  /** Only a type: never set. */
  readonly signature?: (...args: Args) => Result;
}

export type ParsersFor<Args> = { readonly [At in keyof Args]-?: Parser<Args[At]> };

export type ParsedBy<Params> = {
  -readonly [At in keyof Params]: Params[At] extends Parser<infer T> ? T
    : never;
};

/** Offers a method to clients. Nothing is offered without it. */
export interface Exposure<Params = readonly Parser<unknown>[]> {
  /** One parser for each argument, from `expect`. */
  readonly params: Params;
  /** The right that the caller needs on the model and the rows. With `none`, a login will do. */
  readonly access: "read" | "write" | "none";
  /** Runs in a read-only transaction. The default where `access` is `read`. */
  readonly readonly?: boolean;
  /** How long clients may keep the answer. */
  readonly cacheSeconds?: number;
}
