import type { Call } from "../../call/call.ts";
import { namesIn } from "../../pyson/lookups.ts";
import { PYSON } from "../../pyson/statement.ts";
import type { Field } from "../../registry/model.ts";
import { isFixed } from "../../registry/screen-states.ts";
import { labelOf } from "../../registry/titles.ts";
import { isTrue } from "../../values/compare.ts";
import { AccessError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { evaluateFor, fieldsAlong } from "../rows/evaluate-pyson.ts";
import type { Row } from "../rows/row.ts";

/** Whether the field's `states.readonly` holds, for each row. */
export async function readOnlyIn(
  call: Call,
  { model, states }: Field,
  rows: readonly Row[],
): Promise<boolean[]> {
  const condition = states?.readonly;
  if (!(condition instanceof PYSON)) return rows.map(() => condition === true);
  return (await evaluateFor(call, model, rows, condition)).map(isTrue);
}

/** What the field's `states.readonly` reads. Each path has the links that it follows, and its end. */
export function pathsReadBy({ model, states }: Field): Field[][] {
  return namesIn(states?.readonly).map((name) => fieldsAlong(model, name))
    .filter((path) => path.length);
}

export function readOnlyError(field: Field): AccessError {
  if (field.model.workflow?.field === field.name) {
    return new AccessError(
      msg("Only buttons change the field {field}.", { field: labelOf(field) }),
    );
  }
  return new AccessError(
    isFixed(field)
      ? msg("The field {field} is read-only.", { field: labelOf(field) })
      : msg("The field {field} is read-only for this record.", { field: labelOf(field) }),
  );
}
