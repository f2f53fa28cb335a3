// Records of a model that is only known at run time.
import { REFERENCE, splitReference } from "../fields/reference.ts";
import { callOf } from "../orm/env.ts";
import { read } from "../orm/read/read.ts";
import { readableAmong, searchIds } from "../orm/read/search.ts";
import { existingRows, fetchRows } from "../orm/rows/fetch-rows.ts";
import { requireRecords } from "../orm/rows/guards.ts";
import {
  evaluateOverSelf,
  type Matches,
  matchOverSelf,
  pathsOverSelf,
} from "../orm/rows/over-self.ts";
import type { Row } from "../orm/rows/row.ts";
import { callMethod } from "../orm/write/methods.ts";
import { fieldAt, fieldOf, requireTable } from "../registry/model.ts";
import { titleOf } from "../registry/titles.ts";
import type { AnyRow, Env } from "../typing/env.ts";
import type { Dictionary } from "../values/collections.ts";
import { type Identity, MODEL } from "../values/identity.ts";
import * as expect from "../values/expect.ts";
import { plainRecord } from "../wire/plain-output.ts";

export function modelNameOf(record: Identity): string {
  return record[MODEL];
}

export function modelTitleOf(env: Env, record: Identity): string {
  return titleOf(callOf(env).registry.model(record[MODEL]));
}

/** The rows with these ids. Through `asCaller`, only if the user may read them all. */
export async function anyRows(env: Env, name: string, ids: readonly number[]): Promise<AnyRow[]> {
  const call = callOf(env);
  const model = requireTable(call.registry.model(name));
  await requireRecords(call, model, "read", ids);
  return await fetchRows(call, model, ids) as (Row & AnyRow)[];
}

/** The same for one record that a client names, as `"model,id"` or `[model, id]`. */
export async function readableRecord(env: Env, given: unknown): Promise<AnyRow> {
  const [name, id] = splitReference(expect.text(REFERENCE.parse(given, { string: "" })));
  return (await anyRows(env.asCaller(), name, [id]))[0];
}

/** One page of a model's active records, by id. */
export async function idsAfter(
  env: Env,
  name: string,
  after: number,
  limit: number,
): Promise<number[]> {
  const call = callOf(env);
  const page = { domain: [["id", ">", after]], order: [["id", "ASC"]], limit };
  return await searchIds(call, call.registry.model(name), page);
}

/** Whether a model has records to search, as a mere form has not. */
export function hasRecords(env: Env, name: string): boolean {
  return (callOf(env).registry.models.get(name)?.kind ?? "form") !== "form";
}

/** Through `asCaller`, whether the user may read the record. */
export async function isReadable(env: Env, record: Identity): Promise<boolean> {
  const call = callOf(env);
  if (!call.checks) return true;
  return (await readableAmong(call, call.registry.model(record[MODEL]), [record.id])).size > 0;
}

/** Some fields of the records, as plain JSON. */
export async function plainRecords(
  env: Env,
  records: readonly Identity[],
  names: readonly string[],
): Promise<Dictionary[]> {
  const call = callOf(env);
  const model = call.registry.model(records[0][MODEL]);
  return (await read(call, model, records.map(({ id }) => id), names)).map(plainRecord);
}

/** Throws a user error unless each dotted name leads to a field. */
export function checkPaths(env: Env, name: string, paths: readonly string[]): void {
  for (const path of paths) fieldAt(callOf(env).registry.model(name), path);
}

/** By model, the records that some fields of a record link to; with no names, its many2ones. */
export async function linkedRecords(
  env: Env,
  record: Identity,
  names?: readonly string[],
): Promise<[model: string, ids: number[]][]> {
  const call = callOf(env);
  const model = call.registry.model(record[MODEL]);
  const usual = [...model.fields.values()].filter((field) =>
    field.type.link === "one" && !field.isBase
  );
  const links = (names?.map((name) => fieldOf(model, name)) ?? usual)
    .filter((field) => field.related && call.checks?.canSee(field) !== false);
  const [values] = await read(call, model, [record.id], links.map(({ name }) => name));
  return await Promise.all(links.map(async ({ name, related }): Promise<[string, number[]]> => {
    const ids = [values[name] ?? []].flat() as number[];
    return [
      related!.name,
      related!.publicName ? ids : [...await readableAmong(call, related!, ids)],
    ];
  }));
}

/** The names and labels of a model's links. */
export function linkChoices(env: Env, name: string): [string, string][] {
  const fields = [...callOf(env).registry.models.get(name)?.fields.values() ?? []];
  return fields.filter(({ related }) => related).map((field) => [field.name, titleOf(field)]);
}

/** What encoded PYSON over `self` gives. Through `asCaller`, only if the user may read what it does. */
export async function evaluateOn(env: Env, encoded: string, record: Identity): Promise<unknown> {
  const call = callOf(env);
  const model = call.registry.model(record[MODEL]);
  if (call.checks) await read(call, model, [record.id], pathsOverSelf(model, encoded));
  return (await evaluateOverSelf(call.trusted, model, [record.id], encoded))[0];
}

/** Those of some records for which encoded PYSON over `self` holds. */
export function matchingAmong(
  env: Env,
  name: string,
  ids: readonly number[],
  encoded: string,
): Promise<Matches> {
  const call = callOf(env);
  return matchOverSelf(call, call.registry.model(name), ids, encoded);
}

/** Throws a user error if encoded PYSON is malformed, or reads what the model lacks. */
export function checkOverSelf(env: Env, name: string, encoded: string): void {
  pathsOverSelf(callOf(env).registry.model(name), encoded);
}

/** The rows of those of the ids that still exist. */
export async function existingAmong(
  env: Env,
  name: string,
  ids: readonly number[],
): Promise<AnyRow[]> {
  const call = callOf(env);
  return await existingRows(call, call.registry.model(name), ids) as (Row & AnyRow)[];
}

/** Runs the action of a trigger, which is named `model|method`. */
export async function runReaction(
  env: Env,
  action: string,
  records: readonly AnyRow[],
  trigger: AnyRow,
): Promise<void> {
  const [model, name] = action.split("|");
  await callMethod(callOf(env), { model, name }, records as (Row & AnyRow)[], [trigger]);
}
