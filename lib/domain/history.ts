// Each version of a record is a row of its model's history table, which holds from `__from` until `__to`.
import { inSchema, shortName, type Sql, sql, tableName } from "../db/sql.ts";
import type { Model } from "../registry/model.ts";

export function historyName({ name }: Pick<Model, "name">): string {
  return shortName(`${tableName(name)}__history`);
}

export function historyTable(model: Pick<Model, "name">): Sql {
  return inSchema(historyName(model));
}

/** Whether a row of a history table is its record as of a moment. */
export function holdsAt(moment: Sql): Sql {
  return sql`__from <= ${moment} and (__to > ${moment} or __to is null) and not __deleted`;
}

/** What stands in for a model's table at a moment, which may be a column of a table before it. */
export function tableAsOf(model: Model, moment: Sql): Sql {
  return sql`lateral (select * from ${historyTable(model)} version where ${holdsAt(moment)})`;
}

/** Tells the triggers who deletes, since no column of the record does. */
export function signDeletions(user: number | null): Sql {
  return sql`select set_config('littoral.deleter', ${String(user ?? "")}, true)`;
}
