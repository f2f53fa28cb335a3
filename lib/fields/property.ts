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

/**
 * A field with a value for each record that a key of the context can name, such as each company.
 * Where that has none it follows the value that was written without the key, and then its default.
 */
export function scoped<T extends { shape: "scalar" | "one" }>(
  key: string,
  field: FieldDeclaration<T>,
  options?: {
    /** False leaves it empty, and refuses a value, wherever the context lacks the key. */
    readonly shared?: boolean;
  },
): FieldDeclaration<NoInfer<T> & Computed<true>> {
  return { ...property(field), scope: { key, isShared: options?.shared ?? true } };
}
