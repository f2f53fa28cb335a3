import type { Call } from "../call/call.ts";
import { AcceptedWarnings } from "../call/warnings.ts";
import type { Job } from "../engine/job.ts";
import type { Model } from "../registry/model.ts";
import { type Awaitable, type Dictionary, mapValues } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import * as expect from "../values/expect.ts";

/** An argument of a tool: what assistants are told of it, and what holds them to that. */
export interface Parameter<T> {
  readonly schema: Dictionary;
  readonly parse: expect.Parser<T>;
  readonly isOptional?: boolean;
}

interface Traits {
  readonly description: string;
  readonly mode: Job<unknown>["mode"];
  /** Whether it only ever adds records. */
  readonly onlyAdds?: boolean;
}

/** Something that assistants may call. */
export interface Tool extends Traits {
  readonly inputSchema: { readonly type: "object" } & Dictionary;
  /** Gives plain JSON data, and bigints. */
  run(call: Call, given: Dictionary): Awaitable<unknown>;
}

/** Every tool that writes takes it. */
const ACCEPTED_WARNINGS: Parameter<string[] | undefined> = optional(
  texts("The keys of the warnings that the user has accepted."),
);

export function tool<Arguments extends Dictionary>(
  traits: Traits,
  own: { readonly [Name in keyof Arguments]: Parameter<Arguments[Name]> },
  run: (call: Call, given: Arguments) => Awaitable<unknown>,
): Tool {
  const parameters: Record<string, Parameter<unknown>> = {
    ...own,
    ...traits.mode === "write" && { accept_warnings: ACCEPTED_WARNINGS },
  };
  const names = Object.keys(parameters);
  return {
    ...traits,
    inputSchema: {
      type: "object",
      properties: mapValues(parameters, ({ schema }) => schema),
      required: names.filter((name) => !parameters[name].isOptional),
      additionalProperties: false,
    },
    run(call, given) {
      const stray = Object.keys(given).find((name) => !names.includes(name));
      if (stray !== undefined) {
        const known = names.join(", ") || "none";
        throw new InputError(`There is no argument ${expect.shown(stray)}. It takes ${known}.`);
      }
      const parsed = mapValues(
        parameters,
        ({ parse }, name) => locating(() => `Argument ${name}`, () => parse(given[name])),
      );
      for (const key of parsed.accept_warnings as string[] ?? []) {
        call.work.of(AcceptedWarnings).add(key);
      }
      return run(call, parsed as Arguments);
    },
  };
}

export function optional<T>({ schema, parse }: Parameter<T>): Parameter<T | undefined> {
  return { schema, parse: expect.optional(parse), isOptional: true };
}

export function text(description: string): Parameter<string> {
  return { schema: { type: "string", description }, parse: expect.text };
}

export function count(description: string): Parameter<number> {
  return { schema: { type: "integer", description }, parse: expect.count };
}

export function texts(description: string): Parameter<string[]> {
  const schema = { type: "array", items: { type: "string" }, description };
  return { schema, parse: expect.list(expect.text) };
}

export function ids(description: string): Parameter<number[]> {
  return { schema: { type: "array", items: { type: "integer" }, description }, parse: expect.ids };
}

export function list(description: string): Parameter<unknown[]> {
  return { schema: { type: "array", items: {}, description }, parse: expect.list(expect.anything) };
}

export function dictionary(description: string): Parameter<Dictionary> {
  return { schema: { type: "object", description }, parse: expect.dictionary };
}

export const MODEL: Parameter<string> = text("The model's name, from list_models.");

/** The model of that name, if it has records and the caller may read them. */
export function readableModel({ registry, checks }: Call, name: string): Model {
  const model = registry.models.get(name);
  if (!model || model.kind === "form") {
    throw new InputError(`There is no model ${expect.shown(name)}. list_models has the names.`);
  }
  checks?.require(model, "read");
  return model;
}
