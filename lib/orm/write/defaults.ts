import type { Field } from "../../registry/model.ts";
import { own } from "../../values/collections.ts";
import type { Call } from "../../call/call.ts";
import { propertyDefault } from "./properties.ts";

/** The field's own default, not yet parsed; undefined if it has none. */
export async function declaredDefault(call: Call, field: Field): Promise<unknown> {
  if (field.source === "property") return await propertyDefault(call, field) ?? undefined;
  const given: unknown = field.default;
  if (given === undefined) return field.type.nullAs === false && field.column ? false : undefined;
  return typeof given === "function" ? await given(call.trusted.env) : given;
}

/** What the context asks for as `default_<field>`; undefined if nothing. */
export function contextDefault(call: Call, field: Field): unknown {
  return field.isBase ? undefined : own(call.context, `default_${field.name}`);
}
