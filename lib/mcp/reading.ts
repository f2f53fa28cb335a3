import type { Call } from "../call/call.ts";
import { recordNames } from "../form/names.ts";
import { searchRead } from "../orm/read/read.ts";
import { totals } from "../orm/read/totals.ts";
import type { Model } from "../registry/model.ts";
import { namesToRead } from "../rest/representation.ts";
import { type Dictionary, distinct } from "../values/collections.ts";
import { plainRecord, toPlain } from "../wire/plain-output.ts";
import {
  count,
  list,
  MODEL,
  optional,
  type Parameter,
  readableModel,
  texts,
  type Tool,
  tool,
} from "./tool.ts";

const USUAL_RECORDS = 20;
const MOST_RECORDS = 500;

const BOOKKEEPING = ["create_uid", "create_date", "write_uid", "write_date"];

const DOMAIN = optional(list(
  'Clauses [field, operator, value] that must all hold, unless "OR" leads the list. Lists nest, ' +
    "and fields may be dotted. Operators: = != < <= > >= in, not in, ilike, not ilike, child_of. " +
    'For example [["rec_name", "ilike", "%smith%"], ["party.name", "!=", null]]. ' +
    "Inactive records are left out unless it names the field active.",
));

export const FIELDS: Parameter<string[] | undefined> = optional(texts(
  'The fields of the answer, which may be dotted, as in "lines.product.rec_name". ' +
    "Without it: rec_name and the stored fields.",
));

/** A record as REST gives it, without who wrote it and when, unless that was asked for. */
export function briefly(record: Dictionary, fields: readonly string[]): Dictionary {
  if (fields.length) return record;
  return Object.fromEntries(Object.entries(record).filter(([name]) => !BOOKKEEPING.includes(name)));
}

export const search: Tool = tool(
  {
    description: "Finds and reads records. If there are more, the answer has next_offset.",
    mode: "read",
  },
  {
    model: MODEL,
    domain: DOMAIN,
    fields: FIELDS,
    limit: optional(count(`${USUAL_RECORDS} unless given, and at most ${MOST_RECORDS}.`)),
    offset: optional(count("How many records to skip.")),
    order: optional(list('For example [["name", "ASC"], ["id", "DESC"]].')),
  },
  async (
    call,
    { model: name, domain = [], fields = [], limit = USUAL_RECORDS, offset = 0, order },
  ) => {
    const model = readableModel(call, name);
    const size = Math.min(limit, MOST_RECORDS);
    const query = { domain, offset, order, limit: size + 1 };
    const names = namesToRead(call, model, { fields });
    const found = await searchRead(call, model, query, names, { isLast: true });
    return {
      records: found.slice(0, size).map((record) => briefly(plainRecord(record), fields)),
      ...found.length > size && { more: true, next_offset: offset + size },
    };
  },
);

export const total: Tool = tool(
  {
    description: "Counts the matching records and adds up their fields, as a whole or by groups.",
    mode: "read",
  },
  {
    model: MODEL,
    domain: DOMAIN,
    by: optional(texts(
      'The fields to group by. A date may be cut to a year, quarter, month, week or day: "date:month".',
    )),
    sum: optional(texts("The numeric fields to add up.")),
  },
  async (call, { model: name, domain = [], by = [], sum }) => {
    const model = readableModel(call, name);
    const found = await totals(call, model, domain, { by, sum });
    const groups = found.slice(0, MOST_RECORDS);
    await Promise.all(by.map((key) => addNames(call, model, key, groups)));
    return { groups: toPlain(groups), ...found.length > MOST_RECORDS && { more: true } };
  },
);

/** Names the targets by which groups are made, as far as the caller may see them. */
async function addNames(
  call: Call,
  model: Model,
  key: string,
  groups: Dictionary[],
): Promise<void> {
  const target = model.fields.get(key)?.related;
  if (!target) return;
  const ids = distinct(groups.map((group) => group[key])).filter((id) => typeof id === "number");
  const names = await recordNames(call, target, ids);
  for (const group of groups) {
    const id = group[key] as number;
    if (names.has(id)) group[`${key}.rec_name`] = names.get(id);
  }
}
