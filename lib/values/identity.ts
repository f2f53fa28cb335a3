import { InputError } from "./errors.ts";
import { msg } from "./words.ts";
import * as expect from "./expect.ts";

/** Under this key, rows and links carry the name of their model. */
export const MODEL: unique symbol = Symbol("model");

/** A row, or the link to one: anything that says which record it is. */
export interface Identity<Name extends string = string, Id = number> {
  readonly [MODEL]: Name;
  readonly id: Id;
}

export function isIdentity(value: unknown): value is Identity<string, number | null> {
  return typeof value === "object" && value !== null && MODEL in value;
}

/** The id of a record of `model` that is given as an id, a row or a link. */
export function idOf(value: unknown, model: string | undefined): number | null {
  if (!isIdentity(value)) return expect.integer(value);
  if (model !== undefined && value[MODEL] !== model) {
    throw new InputError(
      msg("Expected a record of {model}, got one of {other}.", { model, other: value[MODEL] }),
    );
  }
  return value.id;
}

export function idsOf(values: unknown, model: string | undefined): number[] {
  if (!Array.isArray(values)) throw expect.unexpected("a list", values);
  return values.map((value) => expect.integer(idOf(value, model)));
}
