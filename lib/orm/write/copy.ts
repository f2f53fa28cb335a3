import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { type Field, isWritable, type Model, requireTable } from "../../registry/model.ts";
import { isFixed } from "../../registry/screen-states.ts";
import { titleOf } from "../../registry/titles.ts";
import type { Dictionary } from "../../values/collections.ts";
import { UserError } from "../../values/errors.ts";
import * as expect from "../../values/expect.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";
import { msg } from "../../values/words.ts";
import { carryOver, copyAsCreation, copyValues } from "../drafts/operations.ts";
import { requireEditable } from "../locks/read-only.ts";
import { visibleLines } from "../read/search.ts";
import { fetchRows } from "../rows/fetch-rows.ts";
import { requireRecords } from "../rows/guards.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { plainValue, type Row } from "../rows/row.ts";
import { admitValues } from "./admit.ts";
import { createAdmitted } from "./create.ts";
import type { ChangeOptions, CopyPair } from "./options.ts";
import { copyScoped } from "./properties.ts";
import { copyTranslations } from "./translations.ts";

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
  options: ChangeOptions = {},
): Promise<Row[]> {
  if (requireTable(model).kind === "singleton") {
    throw new UserError(msg('"{model}" has only one record.', { model: titleOf(model) }));
  }
  call.checks?.require(model, "create");
  const asked = wishes.map(({ values }) => expect.dictionary(values));
  const parted = asked.map((values) => copyValues(model, values));
  const admitted = parted.map(({ own }) => admitValues(call, model, own));
  if (!options.isNested) {
    await requireEditable(
      call,
      model,
      asked.map((values) => ({ values: copyAsCreation(model, values) })),
    );
  }
  const ids = wishes.map(({ id }) => id);
  await requireRecords(call, model, "read", ids);
  const originals = await fetchRows(call, model, ids);
  await Promise.all(parted.flatMap(({ ofLines }, at) =>
    [...ofLines].map(async ([list, values]) => {
      call.checks?.requireField(list, "read");
      call.checks?.requireField(list, "write");
      if (makesLines(list)) call.checks?.requireField(list, "create");
      admitted[at][list.name] ??= carryOver(
        list,
        (await copiedLines(call, list, [originals[at]]))[0],
        values,
      );
    })
  ));
  const run = throughOverrides(
    call,
    model,
    "copy",
    (copies: readonly Copy[]) => duplicate(call, model, copies, options),
  );
  return await run(originals.map((original, at) => ({ original, values: admitted[at] })));
}

/** A many2many only links the copy to the same targets. */
function makesLines({ links }: Field): boolean {
  return links !== undefined && !links.target;
}

/** What is not copied gets its default. */
function isCopied({ checks }: Call, field: Field): boolean {
  const { model, name, type, links, source } = field;
  if (!isWritable(field) || type.secret || model.workflow?.field === name) return false;
  if (checks && !(checks.canField(field, "read") && checks.canField(field, "write"))) return false;
  if (makesLines(field) && checks?.canField(field, "create") === false) return false;
  const isOwner = model.holders.some((list) => list.links!.origin === field);
  if (!(field.copy ?? (isOwner || !isFixed(field)))) return false;
  return links ? type.link === "many" : source !== "computed";
}

/** For each original, the lines that the caller can see. */
async function copiedLines(
  call: Call,
  list: Field,
  originals: readonly Row[],
): Promise<number[][]> {
  const ids = originals.map(({ id }) => id);
  const isHidden = !ids.length || call.checks?.can(list.related!, "read") === false;
  const visible = isHidden ? undefined : await visibleLines(call, list, ids);
  const unfinished = call.work.of(UnfinishedCopies);
  return ids.map((id) =>
    visible?.get(id)?.filter((line) => !unfinished.has(list.target!, line)) ?? []
  );
}

async function duplicate(
  call: Call,
  model: Model,
  copies: readonly Copy[],
  options: ChangeOptions,
): Promise<Row[]> {
  const records = copies.map(({ values }) => ({ ...values }));
  const copied = [...model.fields.values()].filter((field) => isCopied(call, field));
  const present = copies.map(({ original }) => original);
  // A copy is made in the source language, so a value that it is given holds in all of them.
  const inSource = model.translated.length ? call.withContext({ language: SOURCE_LANGUAGE }) : call;
  const sources = inSource === call
    ? present
    : await fetchRows(inSource, model, present.map(({ id }) => id));
  await Promise.all(
    copied.map(async (field) => {
      const lacking = [...records.keys()].filter((at) => records[at][field.name] === undefined);
      const originals = lacking.map((at) => (field.translate ? sources : present)[at]);
      const values = field.links
        ? (await copiedLines(call, field, originals)).map((ids) => carryOver(field, ids))
        : await Promise.all(originals.map((original) => plainValue(original, field)));
      lacking.forEach((at, position) => records[at][field.name] = values[position]);
    }),
  );
  const unfinished = call.work.of(UnfinishedCopies);
  const onInserted = (rows: readonly Row[]): void =>
    unfinished.add(model.name, rows.map(({ id }) => id));
  const made = await createAdmitted(inSource, model, records, { ...options, onInserted });
  for (const field of copied.filter(({ translate, scope }) => translate || scope)) {
    const pairs = (isGiven: boolean): CopyPair[] =>
      made.flatMap(({ id }, at) =>
        isGiven === (copies[at].values[field.name] !== undefined)
          ? [{ original: present[at].id, copy: id }]
          : []
      );
    if (field.translate) copyTranslations(call, field, pairs(false));
    else for (const isGiven of [false, true]) copyScoped(call, field, pairs(isGiven), isGiven);
  }
  unfinished.delete(model.name, made.map(({ id }) => id));
  return inSource === call ? made : await fetchRows(call, model, made.map(({ id }) => id));
}
