import { constant, raw, type Sql, sql, typed } from "../db/sql.ts";
import { mistake } from "./mistake.ts";
import { type Field, parseValue } from "./model.ts";

function propertyRows({ model, name }: Field): Sql {
  return sql`littoral.ir_property
    where model = ${constant(model.name)} and field = ${constant(name)}`;
}

/** A property's value for the record with this id, or with null for one that has none of its own. */
export function propertyValue(field: Field, id: Sql): Sql {
  const type = field.type.column!;
  const fallback = typed(parseValue(field, field.default), type);
  const value = sql`(select value from (
      select value::${raw(type)}, res is null as rank from ${propertyRows(field)}
        and (res = ${constant(`${field.model.name},`)} || ${id} or res is null)
      union all select ${fallback}, null
    ) candidates order by rank nulls last limit 1)`;
  // No foreign key watches over a link that is kept as text.
  return field.related ? sql`(select id from ${field.related.table} where id = ${value})` : value;
}

export function linkProperty(field: Field): void {
  if (typeof field.default === "function" || field.type.secret || field.model.kind === "form") {
    const problem = "a property is a plain value on a stored model, with a fixed default if any.";
    throw mistake(field.module, `field ${field.model.name}.${field.name}`, problem);
  }
  Object.assign(field.computation, { sql: (table: { id: Sql }) => propertyValue(field, table.id) });
}
