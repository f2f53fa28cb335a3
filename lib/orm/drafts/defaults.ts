import type { Call } from "../../call/call.ts";
import { sql } from "../../db/sql.ts";
import { type Field, loadValue } from "../../registry/model.ts";
import { propertyValue, scopeOf } from "../../registry/properties.ts";
import { own } from "../../values/collections.ts";

/** The field's own default, not yet parsed; undefined if it has none. */
export async function declaredDefault(call: Call, field: Field): Promise<unknown> {
  if (field.scope && scopeOf(field, call.context) === undefined) return undefined;
  // A fallback that is empty is a default too: a new record keeps it, whatever it later becomes.
  if (field.scope && field.fallback) return await propertyDefault(call, field);
  if (field.source === "property" && !field.scope) {
    return await propertyDefault(call, field) ?? undefined;
  }
  const given: unknown = field.default;
  if (given === undefined) return field.type.nullAs === false && field.column ? false : undefined;
  return typeof given === "function" ? await given(call.trusted.env) : given;
}

/** What the context asks for as `default_<field>`; undefined if nothing. */
export function contextDefault(call: Call, field: Field): unknown {
  return field.isBase ? undefined : own(call.context, `default_${field.name}`);
}

/** What a record without a value of its own has. */
async function propertyDefault(call: Call, field: Field): Promise<unknown> {
  const value = propertyValue(field, sql`null::integer`, call.trusted.env);
  const [[selected]] = await call.transaction.query(
    sql`select ${field.type.select?.(value) ?? value}`,
  );
  return loadValue(field, selected);
}
