import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { requireTable } from "../../domain/source.ts";
import { type Field, fieldOf, isWritable, type Model } from "../../registry/model.ts";
import type { Dictionary } from "../../values/collections.ts";
import { UserError } from "../../values/errors.ts";
import * as expect from "../../values/expect.ts";
import { readableAmong } from "../read/search.ts";
import { fetchRows } from "../rows/fetch-rows.ts";
import { requireRecords } from "../rows/guards.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { plainValue, type Row } from "../rows/row.ts";
import { admitValues } from "./admit.ts";
import { createAdmitted } from "./create.ts";

interface Copy {
  readonly original: Row;
  readonly values: Dictionary;
}

// A copy that is put under its original's descendant would else be copied again, without end.
class UnfinishedCopies extends RecordSet {}

/** Copies records, each with values of its own in place of the original's. */
export async function copy(
  call: Call,
  model: Model,
  wishes: readonly { readonly id: number; readonly values: unknown }[],
): Promise<Row[]> {
  if (requireTable(model).kind === "singleton") {
    throw new UserError(`"${model.string}" has only one record.`);
  }
  call.checks?.require(model, "create");
  const admitted = wishes.map(({ values }) =>
    admitValues(call, model, asOperations(model, values))
  );
  const ids = wishes.map(({ id }) => id);
  await requireRecords(call, model, "read", ids);
  const originals = await fetchRows(call, model, ids);
  const run = throughOverrides(
    call,
    model,
    "copy",
    (copies: readonly Copy[]) => duplicate(call, model, copies),
  );
  return await run(originals.map((original, at) => ({ original, values: admitted[at] })));
}

/** A copy may be given its lines as a list of ids: they then stand for the original's own. */
function asOperations(model: Model, values: unknown): Dictionary {
  return Object.fromEntries(
    Object.entries(expect.dictionary(values)).map(([name, value]) => {
      const field = fieldOf(model, name);
      const isIds = field.links && Array.isArray(value) && typeof value[0] === "number";
      return [name, isIds ? carryOver(field, value) : value];
    }),
  );
}

function carryOver(field: Field, ids: unknown[]): unknown {
  return ids.length ? [[field.links!.target ? "add" : "copy", ids]] : [];
}

function isCopied(field: Field): boolean {
  if (!isWritable(field) || field.copy === false || field.type.secret) return false;
  return field.links ? field.type.link === "many" : field.source !== "computed";
}

async function duplicate(call: Call, model: Model, copies: readonly Copy[]): Promise<Row[]> {
  const records = copies.map(({ values }) => ({ ...values }));
  const unfinished = call.work.of(UnfinishedCopies);
  await Promise.all(
    [...model.fields.values()].filter(isCopied).map(async (field) => {
      const lacking = [...records.keys()].filter((at) => records[at][field.name] === undefined);
      let values = await Promise.all(lacking.map((at) => plainValue(copies[at].original, field)));
      if (field.links) {
        const lists = values as number[][];
        const visible = await readableAmong(call, field.related!, lists.flat());
        const isKept = (id: number): boolean =>
          visible.has(id) && !unfinished.has(field.target!, id);
        values = lists.map((ids) => carryOver(field, ids.filter(isKept)));
      }
      lacking.forEach((at, position) => records[at][field.name] = values[position]);
    }),
  );
  const onInserted = (rows: readonly Row[]): void =>
    unfinished.add(model.name, rows.map(({ id }) => id));
  const made = await createAdmitted(call, model, records, { onInserted });
  unfinished.delete(model.name, made.map(({ id }) => id));
  return made;
}
