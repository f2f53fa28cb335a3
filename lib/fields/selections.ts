import type { Scalar } from "../typing/fields.ts";
import { type Dictionary, distinct } from "../values/collections.ts";
import * as expect from "../values/expect.ts";
import {
  type Attributes,
  declare,
  type FieldDeclaration,
  type FieldType,
  type Options,
} from "./field.ts";

/** The choices, or the name under which clients ask for those that `Model.choices` gives. */
type Offered<Choice extends string> = readonly (readonly [Choice, string])[] | string;

interface Sorted {
  /** Whether clients sort the choices by label. They do unless this is false. */
  readonly sort?: boolean;
}

export function describeChoices(field: Attributes, hasBlank: boolean): Dictionary {
  const { selection, sort = true } = field;
  return {
    selection: hasBlank && Array.isArray(selection) ? [[null, ""], ...selection] : selection,
    sort,
    help_selection: null,
  };
}

const SELECTION: FieldType = {
  name: "selection",
  column: "text",
  // Clients and files spell "no choice" both ways.
  parse: (value) => expect.text(value) || null,
  describe: (field) => describeChoices(field, !field.required),
};

/** One of a list of `[value, label]`. */
export function selection<const Choice extends string, Required extends boolean = false>(
  choices: Offered<Choice>,
  string: string,
  options?: Options<NoInfer<Choice>, Required> & Sorted,
): FieldDeclaration<Scalar<NoInfer<Choice>, NoInfer<Choice>, NoInfer<Required>>> {
  return declare(SELECTION, { ...options, selection: choices, string });
}

const MULTISELECTION: FieldType = {
  name: "multiselection",
  column: "jsonb",
  parse(value) {
    const chosen = distinct(expect.list(expect.text)(value)).sort();
    return chosen.length ? chosen : null;
  },
  describe: (field) => describeChoices(field, false),
};

/** Any number of a list of `[value, label]`, kept sorted. With none it is null. */
export function multiselection<const Choice extends string, Required extends boolean = false>(
  choices: Offered<Choice>,
  string: string,
  options?: Options<readonly NoInfer<Choice>[], Required> & Sorted,
): FieldDeclaration<Scalar<NoInfer<Choice>[], readonly NoInfer<Choice>[], NoInfer<Required>>> {
  return declare(MULTISELECTION, { ...options, selection: choices, string });
}
