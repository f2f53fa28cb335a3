import type { Call } from "../../call/call.ts";
import type { Bounds } from "../../fields/field.ts";
import { type Field, fieldOf } from "../../registry/model.ts";
import { distinct, entryOf } from "../../values/collections.ts";
import { evaluateFor, fieldsReadBy } from "./evaluate-pyson.ts";
import { awaited, type Row } from "./row.ts";

/** What a field asks of its value, given the rest of its record. */
interface RowBounds extends Bounds {
  readonly required?: unknown;
}

const DECLARED = new WeakMap<Field, object>();

function declaredBounds(field: Field): object {
  const { required, states, size, digits } = field;
  return entryOf(DECLARED, field, () => ({ required: required || states?.required, size, digits }));
}

/** The fields of the same record on which a field's bounds depend. */
export function boundingFields(field: Field): Field[] {
  return distinct([...fieldsReadBy(field.model, declaredBounds(field)), ...digitsFields(field)]);
}

/** Those of them that give it its digits. */
export function digitsFields({ model, digits }: Field): Field[] {
  return typeof digits === "string" ? [fieldOf(model, digits)] : fieldsReadBy(model, digits);
}

export async function boundsFor(
  call: Call,
  field: Field,
  rows: readonly Row[],
): Promise<RowBounds[]> {
  const { model, digits } = field;
  const evaluating = evaluateFor(call, model, rows, declaredBounds(field)) as Promise<RowBounds[]>;
  if (typeof digits !== "string") return await evaluating;
  const link = fieldOf(model, digits);
  const [bounds, places] = await Promise.all([
    evaluating,
    Promise.all(rows.map(async (row) => {
      const unit = await awaited(row, link);
      return unit ? await link.related!.unitDigits!(unit) : null;
    })),
  ]);
  return bounds.map((each, at) => ({ ...each, digits: [null, places[at]] }));
}
