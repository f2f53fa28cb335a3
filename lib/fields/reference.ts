import type { Dynamic } from "../pyson/statement.ts";
import type { Scalar } from "../typing/fields.ts";
import * as expect from "../values/expect.ts";
import { type Identity, isIdentity, MODEL } from "../values/identity.ts";
import {
  type Choices,
  declare,
  type DynamicDomain,
  type FieldDeclaration,
  type FieldType,
  type Options,
} from "./field.ts";
import { describeChoices } from "./selections.ts";

/** A record of any model, as `"model,id"`. */
export type Reference = `${string},${number}`;

export function splitReference(reference: string): [model: string, id: number] {
  const [model, id] = reference.split(",");
  return [model, Number(id)];
}

export const REFERENCE: FieldType = {
  name: "reference",
  column: "text",
  parse(value) {
    if (value === "") return null;
    const [model, id, ...rest] = isIdentity(value)
      ? [value[MODEL], value.id]
      : Array.isArray(value)
      ? value
      : expect.text(value).split(",").map((part, at) => at && /^-?\d+$/.test(part) ? +part : part);
    if (!model || id === undefined || id === "" || rest.length) {
      throw expect.unexpected('a reference as "model,id"', value);
    }
    return id === null ? null : `${expect.text(model)},${expect.integer(id)}`;
  },
  describe: (field, encode) => ({
    ...describeChoices(field, true),
    domain: encode(field.domain ?? {}),
    datetime_field: null,
    search_context: encode(field.searchContext ?? {}),
    search_order: "{}",
  }),
};

interface ReferenceOptions<Required extends boolean>
  extends Omit<Options<Reference, Required>, "domain"> {
  /** The models that it may point at, or the name of a method as for a selection. Else any. */
  readonly selection?: Choices | string;
  /** For each model, what a record of it must satisfy. */
  readonly domain?: Dynamic<Record<string, DynamicDomain>>;
  /** With CASCADE the record is deleted with the one that it points at. Else it is left alone. */
  readonly ondelete?: "CASCADE";
}

/** A link to a record of any model. `env.follow` fetches it. */
export function reference<Required extends boolean = false>(
  string: string,
  options?: ReferenceOptions<Required>,
): FieldDeclaration<Scalar<Reference, Reference | Identity, NoInfer<Required>>> {
  return declare(REFERENCE, { ...options, domain: options?.domain as DynamicDomain, string });
}
