import { ruleOf } from "../../domain/rules.ts";
import { sql } from "../../db/sql.ts";
import { targetsOf } from "../../domain/table.ts";
import type { Field } from "../../registry/model.ts";
import type { Call } from "../../call/call.ts";
import { copy } from "./copy.ts";
import { create } from "./create.ts";
import { remove } from "./delete.ts";
import { hasId } from "../rows/fetch-rows.ts";
import { linksOf } from "./links.ts";
import type { Plan } from "./operations.ts";
import { write } from "./write.ts";

/** One record's share of a change to a one2many or a many2many. */
export interface Owner {
  readonly id: number;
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
): Promise<void> {
  const target = field.related!;
  await expandClears(call, field, owners);
  const deleted = new Set(owners.flatMap(({ plan }) => [...plan.deletes]));
  const links = linksOf(call, field);
  await links.beforeAll(
    owners.map(({ id, plan }) => ({ id, targets: [...plan.deletes, ...plan.removes] })),
  );
  if (deleted.size) await remove(call, target, [...deleted]);
  await links.add(owners.map(({ id, plan }) => ({ id, targets: [...plan.adds] })));
  const writes = owners.flatMap(({ plan }) => plan.writes)
    .map(({ rows, values }) => ({ rows: rows.filter((id) => !deleted.has(id)), values }));
  if (writes.length) await write(call, target, writes);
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
    ...creates.length ? await create(call, target, creates.map(({ values }) => values)) : [],
    ...copies.length ? await copy(call, target, copies) : [],
  ];
  await links.addNew(
    [...creates, ...copies].map(({ owner }, at) => ({ id: owner, targets: [made[at].id] })),
  );
}

/** Turns "all lines" into the ids of those that the caller can see. */
async function expandClears(call: Call, field: Field, owners: readonly Owner[]): Promise<void> {
  const clearing = owners.filter(({ plan }) => plan.clears);
  if (!clearing.length) return;
  const source = call.open(field.model);
  const { target, from, link } = targetsOf(source, field);
  const isVisible = ruleOf(target, "read");
  const found = await call.transaction.query(sql`
    select ${source.id}, array(select ${target.id} from ${from} where ${link} and ${isVisible})
    from ${source.from} where ${hasId(source, clearing.map(({ id }) => id))}`);
  const present = new Map(found as unknown[] as [number, number[]][]);
  for (const { id, plan } of clearing) {
    const leaving = plan.clears === "delete" ? plan.deletes : plan.removes;
    for (const line of present.get(id) ?? []) if (!plan.adds.has(line)) leaving.add(line);
  }
}
