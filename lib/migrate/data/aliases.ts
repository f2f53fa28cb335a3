// Second ids of declared records.
import type { Call } from "../../call/call.ts";
import { sql } from "../../db/sql.ts";
import { ALIAS, qualify } from "../../declarations/data.ts";
import { mistake } from "../../registry/mistake.ts";
import type { Changes } from "../journal/changes.ts";
import type { Declared } from "./declared.ts";

/** Gives the way from any `module.id` to the one under which its record is declared. */
export function firstIds(records: readonly Declared[]): (name: string) => string {
  const first = new Map<string, string>();
  const follow = (name: string): string => first.get(name) ?? name;
  for (const { module, id, aliasOf } of records) {
    if (aliasOf === undefined) continue;
    if (id.includes(".") || qualify(module, id) === follow(qualify(module, aliasOf))) {
      throw mistake(module, `alias ${id}`, "give it an id of its own, without a dot.");
    }
    first.set(qualify(module, id), follow(qualify(module, aliasOf)));
  }
  return follow;
}

/** A change that names a record by its second id is one to the record itself. */
export function withFirstIds(records: readonly Declared[]): Declared[] {
  const firstId = firstIds(records);
  return records.map((record) => ({ ...record, id: firstId(record.id) }));
}

/** Where the database knows a record only by what is now its second id, it has been renamed. */
export async function followRenames(
  call: Call,
  changes: Changes,
  records: readonly Declared[],
): Promise<void> {
  const firstId = firstIds(records);
  for (const { module, id } of records.filter(({ aliasOf }) => aliasOf)) {
    const [owner, name] = firstId(qualify(module, id)).split(".");
    const [isRenamed] = await call.transaction.query(sql`
      select from littoral.ir_model_data where digest <> ${ALIAS}
      having bool_or((module, fs_id) = (${module}, ${id}))
        and not bool_or((module, fs_id) = (${owner}, ${name}))`);
    if (!isRenamed) continue;
    call.transaction.defer(
      sql`delete from littoral.ir_model_data where module = ${owner} and fs_id = ${name}`,
    );
    await call.transaction.query(sql`
      update littoral.ir_model_data set module = ${owner}, fs_id = ${name}
      where module = ${module} and fs_id = ${id}`);
    changes.note(`rename the record ${module}.${id} to ${owner}.${name}`);
  }
}
