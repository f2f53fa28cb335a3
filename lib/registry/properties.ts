import { constant, raw, type Sql, sql, typed } from "../db/sql.ts";
import type { Context } from "../typing/context.ts";
import type { Env } from "../typing/env.ts";
import { mistake } from "./mistake.ts";
import { type Field, isStored, parseValue } from "./model.ts";

function propertyRows({ model, name }: Field): Sql {
  return sql`littoral.ir_property
    where model = ${constant(model.name)} and field = ${constant(name)}`;
}

/** The `scope` of the rows that hold wherever a context names no other. */
const SHARED = 0;

/** The `scope` of the rows that a context reads and writes; none if it has no value at all. */
export function scopeOf({ scope }: Field, context: Context): number | undefined {
  const id = scope && context[scope.key];
  if (Number.isInteger(id) && id as number > 0 && id as number < 2 ** 31) return id as number;
  return scope?.isShared === false ? undefined : SHARED;
}

/** A property's value for the record with this id, or with null for one that has none of its own. */
export function propertyValue(field: Field, id: Sql, env: Env): Sql {
  const type = raw(field.type.column!);
  const scope = scopeOf(field, env.context);
  if (scope === undefined) return sql`null::${type}`;
  const fallback = field.fallback?.(env) ??
    typed(parseValue(field, field.default), field.type.column!);
  const resource = sql`${constant(`${field.model.name},`)} || ${id}`;
  const isCandidate = field.scope
    ? sql`res = ${resource} and scope in (${scope}, ${raw(String(SHARED))})`
    : sql`(res = ${resource} or res is null)`;
  // In an array, since a value that is empty still counts as one.
  const stored = sql`select array[value] from ${propertyRows(field)} and ${isCandidate}
    order by ${raw(field.scope ? "scope desc" : "res is null")} limit 1`;
  const value = sql`(coalesce((${stored}), array[(${fallback})::text]))[1]::${type}`;
  // No foreign key watches over a link that is kept as text.
  return field.related && isStored(field.related)
    ? sql`(select id from ${field.related.table} linked where id = ${value})`
    : value;
}

export function linkProperty(field: Field): void {
  if (typeof field.default === "function" || field.type.secret || !isStored(field.model)) {
    const problem =
      "a property is a plain value on a stored model, whose default is fixed or a fallback().";
    throw mistake(field.module, `field ${field.model.name}.${field.name}`, problem);
  }
  Object.assign(field.computation, {
    sql: (table: { id: Sql }, env: Env) => propertyValue(field, table.id, env),
  });
}
