import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { sql, typedList } from "../../db/sql.ts";
import { signDeletions } from "../../domain/history.ts";
import { ownRuleOf } from "../../domain/rules.ts";
import { valueOf } from "../../domain/table.ts";
import {
  type Field,
  isReference,
  isWritable,
  type Model,
  requireTable,
} from "../../registry/model.ts";
import { SYSTEM_MODULES } from "../../registry/registry.ts";
import { titleOf } from "../../registry/titles.ts";
import type { Mode } from "../../typing/env.ts";
import { distinct } from "../../values/collections.ts";
import { AccessError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { guardFrozenDeletion } from "../locks/frozen.ts";
import { requireOpenLists } from "../locks/lists.ts";
import { existingRows, hasId } from "../rows/fetch-rows.ts";
import { guardRecords, guardRule, guardTimestamps } from "../rows/guards.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { explainDeletion } from "../validate/database-refusals.ts";
import { logDeletions } from "./event-log.ts";
import type { ChangeOptions } from "./options.ts";
import { resetSingleton } from "./reset.ts";
import { deleteTranslations } from "./translations.ts";
import { setOff, triggersOn } from "./triggers.ts";
import { write } from "./write.ts";

type Records = readonly { readonly id: number }[];

/** The records whose deletion has begun, so that a cascade does not come round to them again. */
class Deleting extends RecordSet {}

interface DeleteOptions extends ChangeOptions {
  /** Whether the records go with their owner, and so take no right of their own. */
  readonly followsOwner?: boolean;
}

/** Deletes records. One that is already gone is no error, so a repeated call does no harm. */
export async function remove(
  call: Call,
  model: Model,
  asked: readonly number[],
  { isCascade, from, followsOwner }: DeleteOptions = {},
): Promise<void> {
  const judged = followsOwner ? call.trusted : call;
  judged.checks?.require(requireTable(model), "delete");
  const ids = distinct(asked).filter((id) => !call.work.of(Deleting).has(model.name, id));
  if (!ids.length) return;
  await call.change(model, ids.length, async () => {
    await guardRecords(judged, model, "delete", ids);
    guardTimestamps(call, model, ids);
    guardFrozenDeletion(call, model, ids);
    if (call.checks && !isCascade) logDeletions(call, model, ids);
    if (!isCascade) await requireOpenLists(call, model, ids, from);
    const run = throughOverrides(
      call,
      model,
      "delete",
      (rows: Records) =>
        model.kind === "singleton"
          ? resetSingleton(call, model, rows.map(({ id }) => id))
          : erase(call, model, rows),
    );
    await run(
      model.overrides.has("delete")
        ? await existingRows(call, model, ids)
        : ids.map((id) => ({ id })),
    );
  });
}

async function erase(call: Call, model: Model, rows: Records): Promise<void> {
  const ids = rows.map(({ id }) => id);
  if (triggersOn(call, model, "delete")) {
    await setOff(call, model, "delete", (await existingRows(call, model, ids)).map(({ id }) => id));
  }
  await call.work.of(Deleting).during(model.name, ids, async () => {
    await releaseDependants(call, model, ids);
    for (const twin of call.registry.models.values()) {
      if (twin.sharesIdWith === model.name || twin.name === model.sharesIdWith) {
        await remove(call.trusted, twin, ids);
      }
    }
    deleteTranslations(call, model, ids);
    if (model.history) call.transaction.defer(signDeletions(call.author));
    const source = call.open(model);
    await call.transaction.query(
      sql`delete from ${source.from} where ${hasId(source, ids)}`,
      explainDeletion(call.registry, model),
    );
  });
  call.work.records.outdate(model, ids);
  call.work.records.noteChange();
}

// Dependants go through their own models, not just through the foreign keys, so that their rights,
// overrides and validations hold, and what hangs from them by a reference goes too.
async function releaseDependants(call: Call, model: Model, ids: number[]): Promise<void> {
  const links = [...model.referrers, ...call.registry.cascadingReferences]
    .filter(({ ondelete }) => ondelete !== "RESTRICT");
  const found = await Promise.all(links.map((link) => pointingAt(call, link, model, ids)));
  const used = links.map((link, at) => ({ link, dependants: found[at] }))
    .filter(({ dependants }) => dependants.length);
  try {
    for (const { link, dependants } of used.filter(({ link }) => link.ondelete === "CASCADE")) {
      await guardLinkRows(call, link, "delete", dependants);
      await remove(call, link.model, dependants, {
        isCascade: true,
        followsOwner: followsOwner(link),
      });
    }
    for (const { link } of used.filter(({ link }) => link.ondelete === "SET NULL")) {
      await empty(call, link, await pointingAt(call, link, model, ids));
    }
  } catch (error) {
    if (!(error instanceof AccessError) || error.description) throw error;
    throw new AccessError(
      error.message,
      msg('They depend on the record of "{model}" that you are deleting.', {
        model: titleOf(model),
      }),
    );
  }
}

/** Lines, links and the framework's own rows are a part of what they point at. */
function followsOwner({ model, name }: Field): boolean {
  return model.accessFrom === name || model.linking.length > 0 ||
    SYSTEM_MODULES.includes(model.module);
}

/** A link that says more than its two ends, such as a loan, keeps its own access rows and rules. */
async function guardLinkRows(call: Call, link: Field, mode: Mode, ids: number[]): Promise<void> {
  const { model } = link;
  const ends = model.linking.flatMap(({ links }) => [links!.origin, links!.target]);
  if (!ends.length || model.accessFrom === link.name || SYSTEM_MODULES.includes(model.module)) {
    return;
  }
  const isBare = [...model.fields.values()].every((field) =>
    ends.includes(field) || !isWritable(field)
  );
  const rows = ids.filter((id) => !call.work.of(Deleting).has(model.name, id));
  if (isBare || !rows.length) return;
  call.checks?.requireOwn(model, mode);
  await guardRule(call, model, mode, rows, ownRuleOf);
}

async function empty(call: Call, link: Field, dependants: number[]): Promise<void> {
  const rows = dependants.filter((id) => !call.work.of(Deleting).has(link.model.name, id));
  if (!rows.length) return;
  await guardLinkRows(call, link, "write", rows);
  const judged = followsOwner(link) ? call.trusted : call;
  await write(judged, link.model, [{ rows, values: { [link.name]: null } }], { isCascade: true });
}

async function pointingAt(
  call: Call,
  field: Field,
  model: Model,
  ids: number[],
): Promise<number[]> {
  const source = call.open(field.model);
  const targets = isReference(field)
    ? typedList(ids.map((id) => `${model.name},${id}`), "text")
    : typedList(ids, "integer");
  const found = await call.transaction.query(
    sql`select ${source.id} from ${source.from} where ${valueOf(source, field)} = any(${targets})`,
  );
  return found.map(([id]) => id as number);
}
