import type { Call } from "../../call/call.ts";
import { FailedShortcut } from "../../db/errors.ts";
import { canFreeze, stateOf } from "../../domain/freezers.ts";
import { type Model, requireTable } from "../../registry/model.ts";
import { allEnded, type Dictionary, distinct, isDictionary } from "../../values/collections.ts";
import { idsOf } from "../../values/identity.ts";
import { enteringFrozen, guardFrozenWrite, thawing } from "../locks/frozen.ts";
import { requireOpenLists, requireOpenOwners } from "../locks/lists.ts";
import { isJudgedByColumns, requireEditable, suspectEdits, type Wish } from "../locks/read-only.ts";
import { fetchRows, preload, requireAll } from "../rows/fetch-rows.ts";
import { guardRecords, guardTimestamps, requireRecords } from "../rows/guards.ts";
import { loadAhead } from "../rows/load-field.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { digitsToLoad } from "../validate/checks.ts";
import { validate } from "../validate/validate.ts";
import { admitValues, hashSecrets, sortValues } from "./admit.ts";
import { type Admitted, completeChanges, needsCompleting } from "./complete.ts";
import { logTransitions, logWrites } from "./event-log.ts";
import { keepFormulas } from "./keep.ts";
import type { ChangeOptions } from "./options.ts";
import { assign } from "./setters.ts";
import { divertTranslations, writeTranslations } from "./translations.ts";
import { matching, setOff, triggersOn } from "./triggers.ts";
import { updateColumns } from "./update-columns.ts";

/** The same values for some records, which are given as ids, rows or links. */
export interface Change {
  readonly rows: unknown;
  readonly values: unknown;
}

interface Asked {
  readonly ids: number[];
  readonly values: Dictionary;
}

export async function write(
  call: Call,
  model: Model,
  changes: readonly Change[],
  options: ChangeOptions = {},
): Promise<void> {
  const isPersonal = changes.length > 0 &&
    changes.every(({ values }) => arePersonal(model, values));
  call.checks?.require(requireTable(model), isPersonal ? "read" : "write");
  const admitted = changes
    .map(({ rows, values }) => ({
      ids: distinct(idsOf(rows, model.name)),
      values: admitValues(call, model, values),
    }))
    .filter(({ ids }) => ids.length);
  const ids = admitted.flatMap(({ ids }) => ids);
  if (!ids.length) return;
  await call.change(model, ids.length, async () => {
    if (isPersonal) return await setPersonal(call, model, admitted);
    await guardRecords(call, model, "write", ids);
    guardTimestamps(call, model, ids);
    if (call.checks && !options.isCascade) logWrites(call, model, admitted);
    if (!model.overrides.has("write")) {
      return await inspectAndUpdate(call, model, admitted, options);
    }
    // Only overrides need the records as they were, which costs a round trip.
    const [before] = await Promise.all([
      fetchRows(call, model, ids),
      inspect(call, model, admitted, options, requireEditable),
    ]);
    const next = before.values();
    const run = throughOverrides(
      call,
      model,
      "write",
      (all: readonly Admitted[]) => update(call, model, all, {}),
    );
    await run(
      admitted.map(({ ids, values }) => ({ rows: ids.map(() => next.next().value!), values })),
    );
  });
}

/**
 * Where it can, the UPDATE travels with the look at what is read-only, which saves a round trip.
 * Handlers must not see a value that is in question, so a call that has one runs again in order.
 */
async function inspectAndUpdate(
  call: Call,
  model: Model,
  asked: readonly Asked[],
  options: ChangeOptions,
): Promise<void> {
  const changes = asked.map(({ ids, values }) => ({ rows: ids.map((id) => ({ id })), values }));
  const isTogether = options.isLast && !call.work.given.isRerun &&
    !triggersOn(call, model, "write") &&
    asked.every(({ values }) =>
      isJudgedByColumns(model, values) && !needsCompleting(model, values)
    );
  const judge = isTogether ? rerunIfSuspect : requireEditable;
  const inspection = inspect(call, model, asked, options, judge);
  if (!isTogether) await inspection;
  await allEnded([inspection, update(call, model, changes, options)]);
}

async function rerunIfSuspect(call: Call, model: Model, wishes: readonly Wish[]): Promise<void> {
  if ((await suspectEdits(call, model, wishes)).length) throw new FailedShortcut();
}

/** Holds a client to what a strict module shows read-only. */
async function inspect(
  call: Call,
  model: Model,
  asked: readonly Asked[],
  { isNested, isCascade, from, to }: ChangeOptions,
  judge: typeof requireEditable,
): Promise<void> {
  if (!call.checks || isCascade) return;
  const wishes = asked.flatMap(({ ids, values }) => ids.map((id) => ({ id, values })));
  await allEnded([
    requireOpenLists(call, model, wishes.map(({ id }) => id), from),
    requireOpenOwners(call, model, asked.map(({ values }) => values), to),
    isNested || judge(call, model, wishes),
  ]);
}

function arePersonal(model: Model, values: unknown): boolean {
  const names = isDictionary(values) ? Object.keys(values) : [];
  return names.length > 0 && names.every((name) => model.fields.get(name)?.personal);
}

/** The record itself does not change, so it is neither signed nor validated. */
async function setPersonal(call: Call, model: Model, changes: readonly Asked[]): Promise<void> {
  for (const { ids, values } of changes) {
    await requireRecords(call, model, "read", ids);
    const rows = await fetchRows(call, model, ids);
    const { others } = sortValues(model, values);
    await assign(
      call,
      [...others].flatMap(([field, value]) => rows.map((row) => ({ row, field, value }))),
    );
  }
}

async function update(
  call: Call,
  model: Model,
  changes: readonly Admitted[],
  options: ChangeOptions,
): Promise<void> {
  const needsMore = changes.some(({ values }) => needsCompleting(model, values));
  const whole = needsMore ? await completeChanges(call, model, changes) : changes;
  const sorted = whole.map(({ rows, values }) => ({
    ids: rows.map(({ id }) => id),
    ...sortValues(model, values),
  }));
  const ids = distinct(sorted.flatMap(({ ids }) => ids));
  if (!ids.length) return;
  const triggers = triggersOn(call, model, "write");
  const matchedBefore = triggers && await matching(call, model, triggers, ids);
  await hashSecrets(sorted);
  divertTranslations(call, model, sorted);
  guardFrozenWrite(call, model, sorted);
  const entering = await enteringFrozen(call, model, sorted);
  writeTranslations(call, model, sorted);
  logTransitions(call, model, sorted);
  const written = distinct(
    sorted.flatMap(({ columns, others }) => [...columns.keys(), ...others.keys()]),
  );
  // Lines and setters come later, and could change what the digits are.
  const hasOthers = sorted.some(({ others }) => others.size);
  const digits = hasOthers ? [] : digitsToLoad(call, model, written);
  // Where no COMMIT follows to carry it, a rule that needs no code travels behind the UPDATE.
  const isRuledAtOnce = !options.isLast && !hasOthers && !model.accessFrom &&
    !model.restrictions.length;
  if (model.translated.length || model.history) call.work.records.outdate(model, ids);
  const [rows, loaded] = await Promise.all([
    updateColumns(call, model, sorted),
    Promise.all(digits.map((field) => loadAhead(call.trusted, field, ids))),
    isRuledAtOnce && requireRecords(call, model, "write", ids),
    // Rows in other languages follow the write too.
    ...call.inOtherWordings(model, ids).map((other) => preload(other, model, ids)),
  ]);
  const rowOf = new Map(rows.map((row) => [row.id, row]));
  requireAll(model, ids, rowOf);
  const assignments = sorted.flatMap(({ ids, others }) =>
    [...others].flatMap(([field, value]) =>
      ids.map((id) => ({ row: rowOf.get(id)!, field, value }))
    )
  );
  await thawing(call, model, entering, () => assign(call, assignments, { isLast: options.isLast }));
  if (!isRuledAtOnce) await requireRecords(call, model, "write", ids, options);
  for (const handTo of loaded) await handTo(rows);
  await validate(call, model, rows, { ...options, written });
  if (canFreeze(model) && written.includes(stateOf(model))) await keepFormulas(call, model, ids);
  if (triggers) await setOff(call, model, "write", ids, matchedBefore);
}
