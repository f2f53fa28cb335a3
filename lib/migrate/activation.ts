import { sql, typed } from "../db/sql.ts";
import type { Transaction } from "../db/transaction.ts";
import type { Call } from "../call/call.ts";
import type { Module } from "../declarations/module.ts";
import { inDependencyOrder, SYSTEM_MODULES } from "../registry/registry.ts";
import { SetupError } from "../values/errors.ts";
import type { State } from "./schema/storage.ts";

export interface Activation {
  /** Of the modules that the database has never seen, those to activate. All, unless given. */
  readonly only?: readonly string[];
  readonly activate?: readonly string[];
  /** Their records stay in the database. */
  readonly deactivate?: readonly string[];
  /** Other apps migrate this database too, so the modules are chosen as for a new one. */
  readonly isShared?: boolean;
}

/** The modules that are active after this migration, each after its dependencies. */
export async function chooseModules(
  transaction: Transaction,
  available: readonly Module[],
  state: State,
  { only, activate = [], deactivate = [], isShared }: Activation,
): Promise<Module[]> {
  const names = available.map(({ name }) => name);
  const unknown = [
    ...only ?? [],
    ...activate,
    ...deactivate.filter((name) => !state.modules.includes(name)),
  ].find((name) => !names.includes(name));
  if (unknown) {
    throw new SetupError(`There is no module "${unknown}". The app has: ${names.join(", ")}.`);
  }
  const kept = isShared ? [] : state.modules;
  const lost = kept.find((name) => !names.includes(name) && !deactivate.includes(name));
  if (lost) {
    throw new SetupError(
      `The module ${lost} is active in the database, but not in the app. Put it back, or run "cli deactivate ${lost}", which keeps its records.`,
    );
  }
  const seen = kept.length
    ? (await transaction.query(sql`select name from littoral.ir_module`)).flat()
    : [];
  const fresh = (only ?? names).filter((name) => !seen.includes(name));
  const wanted = [...kept, ...fresh, ...activate].filter((name) => !deactivate.includes(name));
  const active = inDependencyOrder(
    available.filter(({ name }) => wanted.includes(name) || SYSTEM_MODULES.includes(name)),
  );
  const needed = active.find(({ name }) => deactivate.includes(name));
  if (needed) {
    throw new SetupError(
      `The module ${needed.name} cannot be deactivated while others depend on it.`,
    );
  }
  return available.filter((module) => active.includes(module));
}

/** Keeps `ir.module`, the list that administrators see, true. */
export async function listModules(call: Call, available: readonly Module[]): Promise<void> {
  const rows = available.map((module) => ({
    name: module.name,
    state: call.registry.modules.includes(module) ? "activated" : "not activated",
    dependencies: module.depends.map(({ name }) => name).join(", "),
  }));
  await call.transaction.query(sql`
    with given as (
      select * from jsonb_to_recordset(${typed(rows, "jsonb")})
        as given(name text, state text, dependencies text)
    ), changed as (
      update littoral.ir_module m set state = coalesce(given.state, 'not activated'), dependencies = given.dependencies
      from littoral.ir_module listed left join given using (name)
      where listed.id = m.id and (m.state, m.dependencies) is distinct from (given.state, given.dependencies)
    )
    insert into littoral.ir_module (create_date, name, state, dependencies)
    select now() at time zone 'UTC', * from given where name not in (select name from littoral.ir_module)`);
}
