import type { Scalar } from "../typing/fields.ts";
import type { Dictionary } from "../values/collections.ts";
import * as expect from "../values/expect.ts";
import { fromWire, toWire } from "../wire/json.ts";
import { boolean } from "./boolean.ts";
import { declare, type FieldDeclaration, type FieldType, type Options } from "./field.ts";
import { date, datetime } from "./moments.ts";
import { float, integer, numeric } from "./numbers.ts";
import { multiselection, selection } from "./selections.ts";
import { char, text } from "./texts.ts";

const DICT: FieldType = {
  name: "dict",
  column: "jsonb",
  parse(value) {
    const entries = Object.entries(expect.dictionary(value)).filter(([, item]) =>
      item !== null && item !== undefined
    );
    // Through the wire and back, so that only what can be read again is stored.
    return entries.length ? fromWire(toWire(Object.fromEntries(entries))) : null;
  },
  load: (stored: Dictionary) => fromWire(stored),
  describe: ({ schemaModel }) => ({ schema_model: schemaModel }),
};

/** Values under keys that users define, as the records of a model that has the `dictKeys` fields. */
export function dict<Required extends boolean = false>(
  schemaModel: string,
  string: string,
  options?: Options<Dictionary, Required>,
): FieldDeclaration<Scalar<Dictionary, Dictionary, NoInfer<Required>>> {
  return declare(DICT, { ...options, schemaModel, string });
}

/** For each type that a key can have, a field of that type. */
export const KEY_TYPES = {
  boolean: boolean("Boolean"),
  integer: integer("Integer"),
  char: char("Text"),
  float: float("Float"),
  numeric: numeric("Decimal"),
  date: date("Date"),
  datetime: datetime("Date and time"),
  selection: selection([], "Selection"),
  multiselection: multiselection([], "Multiple selection"),
};

type KeyType = keyof typeof KEY_TYPES;

/** The fields of a model whose records are the keys of a `dict`. */
export const dictKeys = {
  name: char("Key", { required: true }),
  string: char("Label", { required: true }),
  type_: selection(
    Object.entries(KEY_TYPES).map(([name, { string }]) => [name as KeyType, string] as const),
    "Type",
    { required: true },
  ),
  help: text("Help"),
  digits: integer("Decimal places", { default: 2 }),
  selection: text("Choices", { help: 'One "value: label" a line.' }),
};
