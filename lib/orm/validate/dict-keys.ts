import type { Call } from "../../call/call.ts";
import { KEY_TYPES } from "../../fields/dict.ts";
import type { Field, Model } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { type Dictionary, distinct } from "../../values/collections.ts";
import { InputError, locating } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { searchRead } from "../read/read.ts";
import type { Query } from "../read/search.ts";

interface Key extends Dictionary {
  readonly name: string;
  readonly type: keyof typeof KEY_TYPES;
  readonly selection: [value: string, label: string][];
}

/** The keys that a search of a schema model finds, as clients get them. */
export async function searchKeys(call: Call, model: Model, query: Query): Promise<Key[]> {
  const found = await searchRead(call, model, query, [
    "name",
    "string",
    "type_",
    "help",
    "digits",
    "selection",
  ]);
  return found.map(({ type_, digits, selection, ...rest }) =>
    ({
      ...rest,
      type: type_,
      sequence: rest.id,
      digits: [16, digits],
      selection: String(selection ?? "").split("\n").filter((line) => line.trim()).map(choiceIn),
      sort: false,
    }) as Dictionary as Key
  );
}

function choiceIn(line: string): [string, string] {
  const [value, ...label] = line.split(":");
  return [value.trim(), (label.join(":") || value).trim()];
}

/** A key that is no longer defined is left alone: clients cannot show it, so nobody could mend it. */
export async function validateKeys(
  call: Call,
  field: Field,
  values: readonly Dictionary[],
): Promise<void> {
  const domain = [["name", "in", distinct(values.flatMap(Object.keys))]];
  const keys = await searchKeys(call.system, call.registry.model(field.schemaModel), { domain });
  for (const key of keys) {
    const place = (): string =>
      msg('The key "{key}" in {field}', { key: key.name, field: labelOf(field) });
    for (const dict of values.filter((each) => Object.hasOwn(each, key.name))) {
      locating(place, () => checkValue(key, dict[key.name]));
    }
  }
}

function checkValue({ type, selection }: Key, value: unknown): void {
  const kind = KEY_TYPES[type];
  const parsed = kind.type.parse(value, kind);
  if (typeof value === "string" && typeof parsed === "object" && parsed !== null) {
    throw new InputError(msg("Expected a {type}, got text.", { type }));
  }
  const stray = kind.selection &&
    [parsed ?? []].flat().find((chosen) => !selection.some(([choice]) => choice === chosen));
  if (stray) {
    throw new InputError(msg("{value} is not one of its choices.", { value: shown(stray) }));
  }
}
