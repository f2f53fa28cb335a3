import type { Call } from "../../call/call.ts";
import { type Sql, sql, TRUE, typedList } from "../../db/sql.ts";
import { targetsOf, valueOf } from "../../domain/table.ts";
import { type Field, inverseOf } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import type { Plan } from "../drafts/operations.ts";
import { visibleLines } from "../read/search.ts";
import { refuseIf } from "../rows/guards.ts";
import { copy } from "./copy.ts";
import { create } from "./create.ts";
import { remove } from "./delete.ts";
import { linksOf } from "./links.ts";
import type { ListOptions } from "./options.ts";
import { write } from "./write.ts";

/** One record's share of a change to a one2many or a many2many. */
interface Owner {
  readonly id: number;
  /** What the plan was made from. Records that are written together share it. */
  readonly operations: unknown;
  readonly plan: Plan;
}

/**
 * Carries out the plans of many records with a few statements. Deletions go first, so that a new
 * line may take a unique value from one that it replaces.
 */
export async function changeLines(
  call: Call,
  field: Field,
  owners: readonly Owner[],
  options: ListOptions,
): Promise<void> {
  const { isLast } = options;
  const target = field.related!;
  const present = { isNested: true, isLast, from: field };
  const joining = { isNested: true, isLast, to: field };
  guardOwnLines(call, field, owners);
  await expandClears(call, field, owners);
  const deleted = new Set(owners.flatMap(({ plan }) => [...plan.deletes]));
  const links = linksOf(call, field, options);
  await links.beforeAll(
    owners.map(({ id, plan }) => ({ id, targets: [...plan.deletes, ...plan.removes] })),
  );
  if (deleted.size) await remove(call, target, [...deleted], present);
  await links.add(owners.map(({ id, plan }) => ({ id, targets: [...plan.adds] })));
  const writes = owners.flatMap(({ plan }) => plan.writes)
    .map(({ rows, values }) => ({ rows: rows.filter((id) => !deleted.has(id)), values }));
  if (writes.length) await write(call, target, writes, present);
  await links.afterAdds(owners.map(({ id, plan }) => ({ id, targets: [...plan.removes] })));

  const creates = owners.flatMap(({ id, plan }) =>
    plan.creates.map((values) => ({ owner: id, values: { ...values, ...links.valuesFor(id) } }))
  );
  const copies = owners.flatMap(({ id: owner, plan }) =>
    plan.copies.map(({ id, values }) => ({
      owner,
      id,
      values: { ...values, ...links.valuesFor(owner) },
    }))
  );
  const made = [
    ...creates.length
      ? await create(call, target, creates.map(({ values }) => values), joining)
      : [],
    ...copies.length ? await copy(call, target, copies, { ...joining, isLast: false }) : [],
  ];
  await links.addNew(
    [...creates, ...copies].map(({ owner }, at) => ({ id: owner, targets: [made[at].id] })),
  );
}

/** A client writes and deletes through a list only what is on it, or what it puts there. */
function guardOwnLines(call: Call, field: Field, owners: readonly Owner[]): void {
  if (!call.checks) return;
  const batches = [...groupBy(owners, ({ operations }) => operations).values()];
  const touched = batches.map(([{ plan: { deletes, writes, adds } }]) => [
    ...deletes,
    ...writes.flatMap(({ rows }) => rows).filter((id) => !adds.has(id)),
  ]);
  if (!touched.flat().length) return;
  const owner = call.trusted.open(field.model);
  const line = owner.open(field.related!);
  const { target, from, link } = targetsOf(owner, { ...field, filter: undefined });
  const named = numbered(batches.map((batch) => batch.map(({ id }) => id)));
  const isOwn = sql`exists (select from ${named} named(batch, id), ${owner.from}, ${from}
    where named.batch = touched.batch and ${owner.id} = named.id
      and ${link} and ${target.id} = ${line.id})`;
  const inverse = inverseOf(field);
  const hasOwner = inverse ? sql`${valueOf(line, inverse)} is not null` : TRUE;
  refuseIf(
    call,
    sql`select from ${numbered(touched)} touched(batch, id)
      join ${line.from} on ${line.id} = touched.id where ${hasOwner} and not ${isOwn}`,
    () =>
      new InputError(
        msg("The field {field} cannot change a line of another record.", { field: labelOf(field) }),
      ),
  );
}

/** A table of ids, each after the number of its batch. */
function numbered(batches: readonly number[][]): Sql {
  const numbers = batches.flatMap((ids, at) => ids.map(() => at));
  return sql`unnest(${typedList(numbers, "integer")}, ${typedList(batches.flat(), "integer")})`;
}

/** Turns "all lines" into the ids of those that the caller can see. */
async function expandClears(call: Call, field: Field, owners: readonly Owner[]): Promise<void> {
  const clearing = owners.filter(({ plan }) => plan.clears);
  if (!clearing.length) return;
  const present = await visibleLines(call, field, clearing.map(({ id }) => id));
  for (const { id, plan } of clearing) {
    const leaving = plan.clears === "delete" ? plan.deletes : plan.removes;
    for (const line of present.get(id) ?? []) if (!plan.adds.has(line)) leaving.add(line);
  }
}
