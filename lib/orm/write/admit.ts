import type { Call } from "../../call/call.ts";
import { SECRET_PLACEHOLDER } from "../../fields/texts.ts";
import { type Field, fieldOf, isWritable, type Model, parseValue } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import type { Dictionary } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import * as expect from "../../values/expect.ts";
import { hashSecret } from "../../values/secrets.ts";
import { msg } from "../../values/words.ts";
import { parseOperations } from "../drafts/operations.ts";

/**
 * Checks the names and types of a create's or a write's values, and the caller's right to each.
 * Overrides get what this returns, so they may rely on the types.
 */
export function admitValues(call: Call, model: Model, values: unknown): Dictionary {
  const admitted: Dictionary = {};
  for (const [name, value] of Object.entries(expect.dictionary(values))) {
    if (value === undefined) continue;
    const field = fieldOf(model, name);
    if (!isWritable(field)) {
      throw new InputError(msg("The field {field} cannot be written.", { field: labelOf(field) }));
    }
    call.checks?.requireField(field, "write");
    if (field.type.secret && value === SECRET_PLACEHOLDER) continue;
    if (field.type.link !== "many") admitted[name] = parseValue(field, value);
    else {
      const { creates, copies, deletes, clears } = parseOperations(field, value);
      if (creates.length || copies.length) call.checks?.requireField(field, "create");
      if (deletes.size || clears === "delete") call.checks?.requireField(field, "delete");
      admitted[name] = value ?? [];
    }
  }
  return admitted;
}

/** One record's values, by where they go. */
export interface Sorted {
  readonly columns: Map<Field, unknown>;
  /** Lines, links, and values for setters, which all need the record to exist first. */
  readonly others: Map<Field, unknown>;
}

export function sortValues(model: Model, values: Dictionary): Sorted {
  const sorted: Sorted = { columns: new Map(), others: new Map() };
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const field = fieldOf(model, name);
    const parsed = field.type.link === "many" ? value : parseValue(field, value);
    (field.column ? sorted.columns : sorted.others).set(field, parsed);
  }
  return sorted;
}

export async function hashSecrets(records: readonly Sorted[]): Promise<void> {
  for (const { columns } of records) {
    for (const [field, value] of columns) {
      if (field.type.secret) columns.set(field, value ? await hashSecret(value as string) : null);
    }
  }
}
