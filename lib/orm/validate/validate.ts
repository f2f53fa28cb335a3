import type { Call } from "../../call/call.ts";
import { sql } from "../../db/sql.ts";
import { type Complaint, notAChoice } from "../../fields/complaints.ts";
import { type Field, fieldOf, isReference, type Model } from "../../registry/model.ts";
import { labelOf, titleOf } from "../../registry/titles.ts";
import { allEnded, type Dictionary } from "../../values/collections.ts";
import { isTrue } from "../../values/compare.ts";
import { ValidationError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { boundsFor } from "../rows/bounds.ts";
import { choicesFor, chosenBy } from "../rows/choices.ts";
import { hasId } from "../rows/fetch-rows.ts";
import { plainValue, type Row } from "../rows/row.ts";
import { fieldsToCheck, isAffected, linksToQuery } from "./checks.ts";
import { requiredError } from "./database-refusals.ts";
import { validateKeys } from "./dict-keys.ts";
import { validateDomain } from "./field-domain.ts";
import { storeFitted } from "./fitted.ts";
import { checksInSql } from "./quick-domains.ts";
import { guardTargets } from "./references.ts";

/** Checks stored records: all of their fields, or only what a write of `written` can have broken. */
export async function validate(
  call: Call,
  model: Model,
  rows: Row[],
  { written, isLast = false }: { readonly written?: readonly Field[]; readonly isLast?: boolean },
): Promise<void> {
  if (model.tree && written?.includes(fieldOf(model, model.tree))) {
    await refuseCycles(call, model, rows);
  }
  const hooks = model.validators.filter(({ fields }) =>
    !fields || isAffected(fields.map((name) => fieldOf(model, name)), written)
  );
  // A hook may count on the fields being valid.
  await validateFields(call, fieldsToCheck(call, model, written), rows, isLast && !hooks.length);
  for (const { handle } of hooks) await handle(rows, call.trusted.env);
}

/** Checks forms, which are not stored: every field that the user can fill, then the model's hooks. */
export async function validateForms(
  call: Call,
  model: Model,
  forms: Row[],
  except?: Field,
): Promise<void> {
  const fields = fieldsToCheck(call, model).filter((field) => field !== except);
  await validateFields(call, fields, forms, false);
  await Promise.all(forms.map((form) => preValidate(call, model, form)));
}

export async function preValidate(call: Call, model: Model, form: Row): Promise<void> {
  for (const handle of model.preValidators) await handle(form, call.trusted.env);
}

function isEmpty(value: unknown): boolean {
  return value === null || (value as { length?: number }).length === 0;
}

// All fields at once, so that their queries share round trips; but the first field's error wins.
async function validateFields(
  call: Call,
  fields: readonly Field[],
  rows: Row[],
  isLast: boolean,
): Promise<void> {
  await allEnded(fields.map((field) => validateField(call, field, rows, isLast)));
}

async function validateField(
  call: Call,
  field: Field,
  rows: Row[],
  isLast: boolean,
): Promise<void> {
  const isQuick = isLast && !call.work.given.isRerun && field.domain &&
    checksInSql(call, field, rows);
  const hasBounds = field.required || field.states?.required || field.size !== undefined;
  // A list with no other rule need not even be loaded.
  if (isQuick && field.links && !hasBounds) return;
  const [values, bounds] = await Promise.all([
    Promise.all(rows.map((row) => plainValue(row, field))),
    boundsFor(call, field, rows),
  ]);
  const filled = [];
  for (const [at, value] of values.entries()) {
    if (isEmpty(value)) {
      if (isTrue(bounds[at].required)) throw requiredError(field);
      continue;
    }
    const complaint = field.type.complain?.(value as never, bounds[at]);
    if (complaint) throw invalid(call, field, value, complaint);
    filled.push({ row: rows[at], value, fitted: field.type.fit?.(value as never, bounds[at]) });
  }
  await storeFitted(call, field, filled);
  if (isReference(field) && field.ondelete) {
    guardTargets(call, field, filled.map(({ value }) => value as string));
  }
  if (linksToQuery(field)) {
    guardTargets(call, field, filled.map(({ value }) => `${field.target},${value}`));
  }
  if (field.selection || isReference(field)) {
    const offered = await choicesFor(call, field, filled.map(({ row }) => row));
    for (const [at, { value }] of filled.entries()) {
      const stray = chosenBy(field, value).find((chosen) =>
        !offered[at].some(([choice]) => choice === chosen)
      );
      if (stray !== undefined) throw invalid(call, field, stray, notAChoice);
    }
  }
  if (!filled.length) return;
  // A dict's domain is about its keys, and only tells clients which to offer.
  if (field.schemaModel) {
    await validateKeys(call, field, filled.map(({ value }) => value as Dictionary));
  } else if (field.domain && !isQuick) await validateDomain(call, field, filled, isLast);
}

function invalid(call: Call, field: Field, value: unknown, complaint: Complaint): ValidationError {
  const isShown = !Array.isArray(value) && call.rights.canField(field, "read");
  return new ValidationError(complaint(labelOf(field), isShown ? shown(value) : undefined));
}

// The ancestors are locked: of two calls that would each close half of a cycle, one starts again.
async function refuseCycles(call: Call, model: Model, rows: readonly Row[]): Promise<void> {
  const source = call.open(model);
  const parent = fieldOf(model, model.tree).column!;
  const [[hasCycle]] = await call.transaction.query(sql`
    with recursive path(start, id) as (
      select ${source.id}, ${source.alias}.${parent} from ${source.from}
      where ${hasId(source, rows.map(({ id }) => id))}
      union
      select path.start, step.${parent} from path join ${model.table} step on step.id = path.id
    ), locked as (select from ${model.table} where id in (select id from path) for share)
    select exists (select from path where start = id), (select count(*) from locked)`);
  if (hasCycle) {
    throw new ValidationError(
      msg('A record of "{model}" cannot be its own ancestor.', { model: titleOf(model) }),
    );
  }
}
