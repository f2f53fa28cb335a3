import type { Call } from "../call/call.ts";
import { parseOperations, type Plan } from "../orm/drafts/operations.ts";
import { Draft } from "../orm/rows/draft.ts";
import { type Field, fieldOf, type Model, parseValue } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import { type Dictionary, isDictionary, mapValues } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { guardForm } from "./guard.ts";

/** What a caller who has no screen would have typed on one form. */
export interface Typed {
  /** The record, with those values alone. */
  readonly draft: Draft;
  /** In the order of the model's fields, as are the lists. */
  readonly values: ReadonlyMap<Field, unknown>;
  readonly lists: ReadonlyMap<Field, TypedList>;
}

export interface TypedList {
  readonly plan: Plan;
  readonly created: readonly Typed[];
  readonly written: readonly Typed[];
}

/** Refuses values that the caller may not enter. Its lists are given as operations. */
type Admit = (model: Model, values: Dictionary) => unknown;

/** Takes a write's values, in which a list may also be its ids, or the values of some lines. */
export function parseTyped(draft: Draft, given: Dictionary, admit: Admit): Typed {
  const { model } = draft;
  const isList = (name: string): boolean => fieldOf(model, name).type.link === "many";
  const sent = mapValues(given, (value, name) => isList(name) ? asOperations(value) : value);
  admit(model, sent);
  const lists = new Map<Field, TypedList>();
  for (const field of model.fields.values()) {
    if (!Object.hasOwn(sent, field.name)) continue;
    if (isList(field.name)) lists.set(field, parseList(field, sent[field.name], admit));
    else draft.values.set(field, parseValue(field, sent[field.name]));
  }
  return { draft, values: new Map(draft.values), lists };
}

function asOperations(items: unknown): unknown {
  if (items === null) return [["set", []]];
  if (!Array.isArray(items)) return items;
  if (items.every((item) => typeof item === "number")) return [["set", items]];
  return items.map((item) => {
    if (!isDictionary(item)) return item;
    const { id, ...values } = item;
    return id === undefined ? ["create", [values]] : ["write", [id], values];
  });
}

function parseList(list: Field, operations: unknown, admit: Admit): TypedList {
  const plan = parseOperations(list, operations);
  if (plan.copies.length) {
    throw new InputError(msg("The field {field} has no lines to copy.", { field: labelOf(list) }));
  }
  const line = (values: Dictionary, id?: number): Typed =>
    parseTyped(new Draft(list.related!, id), values, admit);
  return {
    plan,
    created: plan.creates.map((values) => line(values)),
    written: plan.writes.flatMap(({ rows, values }) => rows.map((id) => line(values, id))),
  };
}

/** It and its lines, at any depth. */
export function formsIn(typed: Typed): Typed[] {
  const lines = [...typed.lists.values()]
    .flatMap(({ created, written }) => [...created, ...written]);
  return [typed, ...lines.flatMap(formsIn)];
}

/** Holds what was typed to the checks of any form that is sent for on_change. */
export async function guardTyped(call: Call, typed: Typed): Promise<void> {
  call.checks?.require(typed.draft.model, "read");
  await guardForm(call, asSent(typed));
  await call.transaction.flush();
}

function asSent({ draft, lists }: Typed): Draft {
  const sent = draft.clone();
  for (const [list, { plan, created, written }] of lists) {
    const added = [...plan.adds].map((id) => new Draft(list.related!, id));
    sent.values.set(list, [...added, ...[...created, ...written].map(asSent)]);
  }
  return sent;
}
