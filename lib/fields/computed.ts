import type { Computed } from "../typing/fields.ts";
import type { FieldDeclaration } from "./field.ts";

/** A field with no column. `Model.compute` says how to get it and, if it is settable, to set it. */
export function computed<T, Settable extends boolean = false>(
  field: FieldDeclaration<T>,
  options?: {
    readonly settable?: Settable;
    /** Each user has a value of their own, so setting it takes only the right to read. */
    readonly personal?: boolean;
    /** Its formula in SQL is worked out for the last time as the record, or its owner, freezes. */
    readonly kept?: boolean;
    /** A later module may declare a field of this name, which then takes its place. */
    readonly replaceable?: boolean;
  },
): FieldDeclaration<NoInfer<T> & Computed<NoInfer<Settable>>> {
  const { typing: _typing, ...attributes } = field;
  const { settable = false, personal, replaceable, kept } = options ?? {};
  return {
    readonly: !settable,
    ...attributes,
    source: "computed",
    settable,
    personal,
    replaceable,
    kept,
  };
}
