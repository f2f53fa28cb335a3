// Two quick ways to know that records meet a field's domain. Neither gives a refusal: where one
// does not say yes, `field-domain.ts` decides.
import type { Call } from "../../call/call.ts";
import { FailedShortcut } from "../../db/errors.ts";
import { and, isPending, or, raw, type Sql, sql } from "../../db/sql.ts";
import { isClause } from "../../domain/clause.ts";
import { conditionOf } from "../../domain/condition.ts";
import type { Source } from "../../domain/source.ts";
import { targetsOf, valueOf } from "../../domain/table.ts";
import { Eval, namesIn } from "../../pyson/lookups.ts";
import { Bool, If } from "../../pyson/logic.ts";
import { evaluate, PYSON } from "../../pyson/statement.ts";
import { type Field, isInSql, type Model } from "../../registry/model.ts";
import { compareValues } from "../../values/compare.ts";
import { Decimal } from "../../values/decimal.ts";
import { InputError } from "../../values/errors.ts";
import { Temporal } from "../../values/temporal.ts";
import { fieldsAlong } from "../rows/evaluate-pyson.ts";
import { hasId } from "../rows/fetch-rows.ts";
import { refuseIf } from "../rows/guards.ts";
import { heldValue, type Row } from "../rows/row.ts";

/** Which results of a comparison each operator allows. */
const SIGNS = new Map<unknown, number[]>(
  Object.entries({ "=": [0], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] }),
);

/** JavaScript and PostgreSQL order these alike. */
const ORDERED = ["integer", "numeric", "date"];

function isOrdered(field: Field | undefined): field is Field {
  return field !== undefined && ORDERED.includes(field.type.column!) &&
    field.type.link !== "many" && isInSql(field) &&
    !(field.computation.search ?? field.filter ?? field.datetimeField);
}

/** Whether the row's own values show that it meets a domain of plain comparisons. */
export function meetsPlainly(model: Model, row: Row, domain: unknown): boolean {
  if (!Array.isArray(domain) || domain[0] === "OR") return false;
  if (!isClause(domain)) {
    return domain.every((item) => item === "AND" || meetsPlainly(model, row, item));
  }
  const [name, operator, operand] = domain;
  const field = model.fields.get(name);
  if (!isOrdered(field) || !field.column || field.related) return false;
  const isAlike = field.type.column === "date"
    ? operand instanceof Temporal.PlainDate
    : Number.isInteger(operand) || operand instanceof Decimal;
  const order = isAlike ? compareValues(heldValue(row, field), operand) : undefined;
  return order !== undefined && SIGNS.get(operator)?.includes(Math.sign(order)) === true;
}

/**
 * Has the database check stored records with the next statement, and with nothing loaded. Says
 * whether the domain can be put so. If the check fails, the call runs again the slow way.
 */
export function checksInSql(call: Call, field: Field, rows: readonly Row[]): boolean {
  if (!field.related || !isInSql(field) || field.datetimeField) return false;
  const record = call.trusted.open(field.model);
  const { target, from, link } = targetsOf(record, field);
  const condition = unlessMalformed(() => conditionOver(call, record, target, field.domain));
  if (!condition) return false;
  const outside = sql`select from ${record.from} where ${hasId(record, rows.map(({ id }) => id))}
    and exists (select from ${from} where ${link} and (${condition}) is not true)`;
  if (isPending(outside)) return false;
  refuseIf(call, outside, () => new FailedShortcut());
  return true;
}

/** A branch of an `If` need not be a domain, nor a sound one for the records that do not take it. */
function unlessMalformed(write: () => Sql | undefined): Sql | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A domain on `target` whose statements read `record`, unless one of them has no form in SQL. */
function conditionOver(
  call: Call,
  record: Source,
  target: Source,
  domain: unknown,
): Sql | undefined {
  if (!namesIn(domain).length) {
    return conditionOf(target, evaluate(domain, {}, call.surroundings) ?? []);
  }
  const over = (part: unknown): Sql | undefined => conditionOver(call, record, target, part);
  if (domain instanceof PYSON) {
    if (domain.operator !== If.operator) return undefined;
    const [test, then, otherwise] = [
      truthOf(record, domain.parts.c),
      over(domain.parts.t),
      over(domain.parts.e),
    ];
    return test && then && otherwise && sql`case when ${test} then ${then} else ${otherwise} end`;
  }
  if (!Array.isArray(domain)) return undefined;
  if (isClause(domain)) return comparison(record, target, domain);
  const conditions = domain.slice(["AND", "OR"].includes(domain[0]) ? 1 : 0).map(over);
  if (!conditions.every((each) => each !== undefined)) return undefined;
  return domain[0] === "OR" ? or(conditions) : and(conditions);
}

function comparison(
  record: Source,
  target: Source,
  [name, operator, operand]: unknown[],
): Sql | undefined {
  const [field, path] = [target.model.fields.get(name as string), pathOf(record.model, operand)];
  if (
    !SIGNS.has(operator) || !isOrdered(field) || path?.at(-1)?.type.column !== field.type.column
  ) return undefined;
  const value = valueAlong(record, path!);
  // An empty link on the way gives the statement's default, and not an empty value.
  const spelled = operator === "=" && path!.length === 1
    ? "is not distinct from"
    : operator as string;
  return sql`${valueOf(target, field)} ${raw(spelled)} ${value}`;
}

function truthOf(record: Source, test: unknown): Sql | undefined {
  const isBool = test instanceof PYSON && test.operator === Bool.operator;
  const [field, next] = pathOf(record.model, isBool ? test.parts.v : undefined) ?? [];
  const isTrueIfSet = field && !next && (field.related || field.type.column === "date");
  return isTrueIfSet ? sql`${valueOf(record, field)} is not null` : undefined;
}

/** The fields that an `Eval` goes through. */
function pathOf(model: Model, statement: unknown): Field[] | undefined {
  if (!(statement instanceof PYSON) || statement.operator !== Eval.operator) return undefined;
  const name = String(statement.parts.v);
  const path = fieldsAlong(model, name);
  return path.every(isOrdered) && path.map((field) => field.name).join(".") === name
    ? path
    : undefined;
}

function valueAlong(source: Source, [field, ...rest]: readonly Field[]): Sql {
  if (!rest.length) return valueOf(source, field);
  const { target, from, link } = targetsOf(source, field);
  return sql`(select ${valueAlong(target, rest)} from ${from} where ${link})`;
}
