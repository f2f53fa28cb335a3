import type { Call } from "../call/call.ts";
import { FALSE, settle, sql, TRUE, typedList } from "../db/sql.ts";
import { referenceTo } from "../domain/references.ts";
import { ruleOf, ruleRefusal } from "../domain/rules.ts";
import { valueOf } from "../domain/table.ts";
import { splitReference } from "../fields/reference.ts";
import { sourcesOf } from "../orm/drafts/followers.ts";
import { type Draft, draftsIn } from "../orm/rows/draft.ts";
import { guardRecords, refuseIf } from "../orm/rows/guards.ts";
import { type Field, isInSql, isReference, type Model } from "../registry/model.ts";
import { groupBy } from "../values/collections.ts";
import * as expect from "../values/expect.ts";

/** Whether the form is the caller's own user, and the fields are preferences or follow from one. */
export async function isOwnForm(
  call: Call,
  { preferences }: Model,
  values: unknown,
  fields: readonly Field[],
): Promise<boolean> {
  if (!preferences || !fields.length) return false;
  const { id = -1 } = expect.dictionary(values);
  if (id !== call.rights.user.id && !(typeof id === "number" && id < 0)) return false;
  const names = await preferences(call.trusted.env);
  return fields.every((field) =>
    [field, ...sourcesOf(call, field)].some(({ name }) => names.includes(name))
  );
}

/** A handler sees the stored values under a form and behind its links, so the caller must too. */
export async function guardForm(call: Call, root: Draft, isOwn = false): Promise<void> {
  for (const [model, drafts] of groupBy(draftsIn(root), (draft) => draft.model)) {
    const saved = drafts.filter((draft) => draft.isSaved && !(isOwn && draft === root))
      .map(({ id }) => id);
    if (saved.length) await guardRecords(call, model, "read", saved);
    const links = drafts.flatMap((draft) => linksOn(call, draft));
    const byKind = groupBy(links, ({ field, target }) => `${field.name} ${target.name}`);
    for (const alike of byKind.values()) await guardLinks(call, alike);
  }
}

interface Link {
  readonly holder: number;
  readonly field: Field;
  readonly target: Model;
  readonly id: number;
}

function linksOn({ registry }: Call, { id: holder, values }: Draft): Link[] {
  return [...values].flatMap(([field, value]) => {
    const [name, id] = isReference(field) && value
      ? splitReference(value as string)
      : [field.target, value];
    const target = registry.models.get(name ?? "");
    const isGuarded = target && target.kind !== "form";
    return isGuarded && typeof id === "number" && id >= 0 ? [{ holder, field, target, id }] : [];
  });
}

/**
 * A link to a hidden record passes only where the saved record holds it already. Users pick records
 * with a public name without the right to read them, so only a rule hides those.
 */
async function guardLinks(call: Call, links: readonly Link[]): Promise<void> {
  const [{ field, target }] = links;
  const source = call.open(target);
  const isVisible = call.checks?.canName(target) === false ? FALSE : ruleOf(source, "read");
  if (isVisible === TRUE) return;
  const holder = source.trusted().open(field.model);
  const pointer = isReference(field) ? referenceTo(target, source.id) : source.id;
  const isSaved = field.model.kind !== "form" && isInSql(field)
    ? sql`exists (select from ${holder.from} where ${holder.id} = sent.holder and ${
      valueOf(holder, field)
    } = ${pointer})`
    : FALSE;
  const hidden = sql`select from unnest(
      ${typedList(links.map(({ holder }) => holder), "integer")}, ${
    typedList(links.map(({ id }) => id), "integer")
  }
    ) sent(holder, id) join ${source.from} on ${source.id} = sent.id
    where (${isVisible}) is not true and not ${isSaved}`;
  refuseIf(call, await settle(hidden), () => ruleRefusal(target, "read"));
}
