import type { Computed } from "../typing/fields.ts";
import type { FieldDeclaration } from "./field.ts";

/** A field with no column. `Model.compute` says how to get it and, if it is settable, to set it. */
export function computed<T, Settable extends boolean = false>(
  field: FieldDeclaration<T>,
  options?: {
    readonly settable?: Settable;
    /** Each user has a value of their own, so setting it takes only the right to read. */
    readonly personal?: boolean;
    /** A later module's field of the same name takes its place, so no code may count on it. */
    readonly replaceable?: boolean;
  },
): FieldDeclaration<NoInfer<T> & Computed<NoInfer<Settable>>> {
  const { typing: _typing, ...attributes } = field;
  const { settable = false, personal, replaceable } = options ?? {};
  return {
    readonly: !settable,
    ...attributes,
    source: "computed",
    settable,
    personal,
    replaceable,
  };
}
