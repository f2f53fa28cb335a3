import type { Computed } from "../typing/fields.ts";
import type { FieldDeclaration } from "./field.ts";

/**
 * A field whose values are rows of `ir.property`. A record without a value of its own follows the
 * row that names no record, or else the field's `default`.
 */
export function property<T extends { shape: "scalar" | "one" }>(
  field: FieldDeclaration<T>,
): FieldDeclaration<NoInfer<T> & Computed<true>> {
  const { typing: _typing, ...attributes } = field;
  return { ...attributes, source: "property" };
}
