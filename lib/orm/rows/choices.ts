import type { Call } from "../../call/call.ts";
import type { Choices } from "../../fields/field.ts";
import { splitReference } from "../../fields/reference.ts";
import { type Field, isReference } from "../../registry/model.ts";
import { choicesOf, titleOf } from "../../registry/titles.ts";
import { plainValue, type Row } from "./row.ts";

/** What a selection or a reference offers to each of some rows. */
export async function choicesFor(
  call: Call,
  field: Field,
  rows: readonly Row[],
): Promise<Choices[]> {
  const { selection, handlers } = field;
  if (typeof selection !== "string") {
    return Array(rows.length).fill(choicesOf(field) ?? allModels(call));
  }
  // Each module's handler adds to the choices of those before it.
  const ask = async (row: Row): Promise<Choices> => {
    const offers = handlers.choices.map(({ handle }) => handle(row, call.trusted.env));
    return (await Promise.all(offers) as Choices[]).flat();
  };
  const isSameForAll = handlers.choices.every(({ depends }) => !depends.length);
  if (isSameForAll && rows.length) return Array(rows.length).fill(await ask(rows[0]));
  return await Promise.all(rows.map(ask));
}

export function allModels({ registry }: Call): Choices {
  const stored = [...registry.models.values()].filter(({ kind }) => kind !== "form");
  return stored.map((model) => [model.name, titleOf(model)]);
}

/** The choices that a value makes: a reference's is its model. */
export function chosenBy(field: Field, value: unknown): string[] {
  if (value === null) return [];
  return isReference(field) ? [splitReference(value as string)[0]] : [value as string].flat();
}

export async function labelsOf(call: Call, field: Field, rows: readonly Row[]): Promise<unknown[]> {
  const [choices, values] = await Promise.all([
    choicesFor(call, field, rows),
    Promise.all(rows.map((row) => plainValue(row, field))),
  ]);
  return values.map((value, at) => {
    const labels = chosenBy(field, value).map((chosen) =>
      choices[at].find(([choice]) => choice === chosen)?.[1] ?? chosen
    );
    return field.type.name === "multiselection" ? labels : labels[0] ?? "";
  });
}
