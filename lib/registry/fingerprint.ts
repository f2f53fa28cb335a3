import { spelled } from "../db/sql.ts";
import { sha256 } from "../values/text.ts";
import { stringify } from "../wire/json.ts";
import { flatten } from "../declarations/data.ts";
import type { Model } from "./model.ts";
import { indexedTexts } from "./name-index.ts";
import type { Registry } from "./registry.ts";

/** The version of the tables and functions that the framework itself keeps. */
export const STORAGE_FORMAT = 2;

/** Sums up all that a registry needs of its database, so that a server can tell if it was migrated. */
export function fingerprintOf({ parts, models }: Registry): string {
  return sha256(stringify([
    STORAGE_FORMAT,
    parts.map((
      { name, data, migrations },
    ) => [name, flatten(data), migrations?.map((step) => step.name)]),
    [...models.values()].map(storageOf),
    [...models.values()].flatMap(indexedTexts).map((
      { model, texts },
    ) => [model.name, [...texts.values()].map(spelled)]),
  ]));
}

function storageOf({ name, kind, cached, history, fields, constraints, methods }: Model): unknown {
  const stored = [...fields.values()].filter(({ column }) => column && kind !== "form");
  return [
    [name, kind, cached, history],
    stored.map((
      { name, type, required, target, ondelete, index },
    ) => [name, type.column, required, target, ondelete, index]),
    [...constraints].map((
      [name, { unique, exclusion, index, condition }],
    ) => [name, unique ?? exclusion, index && spelled(index), condition && spelled(condition)]),
    [...methods].flatMap(([name, { button }]) => button ? [name, button.groups] : []),
  ];
}
