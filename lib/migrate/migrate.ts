import { Policy } from "../access/policy.ts";
import type { Call } from "../call/call.ts";
import { CatalogMemory } from "../call/catalog-memory.ts";
import { type CallSettings, Catalog } from "../call/catalog.ts";
import { loadLanguages } from "../call/languages.ts";
import type { Database } from "../db/database.ts";
import { sql } from "../db/sql.ts";
import type { Explain } from "../db/batch.ts";
import { transact, type Transaction } from "../db/transaction.ts";
import type { MigrationStep, Module } from "../declarations/module.ts";
import { systemRights } from "../engine/callers.ts";
import { CallEnv } from "../orm/env.ts";
import { explainWith } from "../orm/validate/database-refusals.ts";
import { sortValues } from "../orm/write/admit.ts";
import { defaultsFor, insertColumns, SINGLETON_ID } from "../orm/write/create.ts";
import { fingerprintOf } from "../registry/fingerprint.ts";
import { blaming } from "../registry/mistake.ts";
import { inDependencyOrder, Registry } from "../registry/registry.ts";
import { distinct } from "../values/collections.ts";
import { sameValue } from "../values/compare.ts";
import { hashSecret, randomToken } from "../values/secrets.ts";
import { type Activation, chooseModules, listModules } from "./activation.ts";
import { declaredRecords } from "./collect.ts";
import type { Declared } from "./data/declared.ts";
import { DeclaredRecords } from "./data/sync.ts";
import { guardedSubjects, noteExposure, noteUnwatched } from "./exposure.ts";
import { Cautions } from "./journal/cautions.ts";
import { Changes } from "./journal/changes.ts";
import { loadCatalogues } from "./locale/load.ts";
import { countMisfits, noteAbandoned, shapesOf } from "./misfits.ts";
import { addFixtures, dropStaleFixtures } from "./schema/fixtures.ts";
import { backdateAdded, pauseHistory, resumeHistory } from "./schema/history.ts";
import { tablesIn } from "./schema/introspect.ts";
import { openStorage, saveState, type State } from "./schema/storage.ts";
import { storedModels } from "./schema/stored.ts";
import { fillDefaults, migrateRequired, migrateTables } from "./schema/tables.ts";
import { verifyProperties } from "./verify-properties.ts";
import { verifyRules, verifyWindows, verifyWizardActions } from "./verify-records.ts";
import { verify } from "./verify.ts";

export interface MigrationOptions extends Activation {
  /** Does it all, and then rolls back. */
  readonly dryRun?: boolean;
  /** Whether a new database gets the modules' demo records. */
  readonly demo?: boolean;
  /** The first password of `admin`. Random, unless given. */
  readonly adminPassword?: string;
}

export interface MigrationReport {
  readonly isNew: boolean;
  readonly changes: readonly string[];
  readonly warnings: readonly string[];
  /** The random password that `admin` was given, if any. */
  readonly adminPassword?: string;
}

const LOCK = 0x4c697474;
const KEPT_FINGERPRINTS = 20;

/** Makes a database fit the modules, in one transaction. Two at once take turns. */
export function migrate(
  database: Database,
  modules: readonly Module[],
  settings: CallSettings,
  options: MigrationOptions = {},
): Promise<MigrationReport> {
  let registry: Registry | undefined;
  const explain: Explain = (error) => registry && explainWith(registry)(error);
  const mode = options.dryRun ? "rollback" : "write";
  return transact(database, { mode, isolation: "read committed", explain }, async (transaction) => {
    transaction.defer(sql`set local statement_timeout = 0`);
    transaction.defer(sql`select pg_advisory_xact_lock(${LOCK})`);
    const state = await openStorage(transaction);
    const available = inDependencyOrder(modules);
    registry = new Registry(await chooseModules(transaction, available, state, options));
    const call = migrationCall(transaction, registry, settings);
    const changes = new Changes(transaction);
    const records = await declaredRecords(registry, settings.timeZone);
    const isNew = !state.modules.length;
    const guarded = isNew ? [] : await guardedSubjects(call);
    noteUnwatched(call, state, await tablesIn(transaction));
    await reshape(call, changes, state, records);
    await listModules(call, available);
    call.catalog.languages.add(await loadLanguages(transaction));
    const catalogues = await loadCatalogues(call, changes, state.catalogues);
    await verify(call, records);
    const brokenRules = await verifyRules(call, state.shapes);
    await verifyWizardActions(call);
    await verifyWindows(call);
    await noteExposure(call, guarded);
    if (!isNew) await countMisfits(call, state.shapes);
    await record(call, changes, state, catalogues, brokenRules);
    return {
      isNew,
      changes: changes.made,
      warnings: [...call.work.of(Cautions)],
      adminPassword: isNew ? await inaugurate(call, options) : undefined,
    };
  });
}

function migrationCall(transaction: Transaction, registry: Registry, settings: CallSettings): Call {
  const policy = new Policy();
  const catalog = new Catalog(0n, registry, policy, new Map(), settings);
  const given = { transaction, catalog, rights: systemRights(policy) };
  const call = CallEnv.begin(given, { _skip_warnings: true }, false);
  call.work.of(CatalogMemory).isBypassed = true;
  return call;
}

/** Loosens first and tightens last, so that data steps can work in between. */
async function reshape(
  call: Call,
  changes: Changes,
  state: State,
  records: readonly Declared[],
): Promise<void> {
  const { registry } = call;
  await pauseHistory(changes, registry);
  await runSteps(call, changes, state, "before");
  const added = await migrateTables(changes, registry, !Object.keys(state.shapes).length);
  await dropStaleFixtures(changes, registry);
  await migrateRequired(changes, registry, false);
  // A default that is a function may need the declared records, and those may need the others.
  await fillDefaults(call, added.filter((field) => typeof field.default !== "function"));
  await resumeHistory(changes, registry);
  await addSingletons(call);
  const active = registry.modules.map(({ name }) => name);
  const isDeactivating = state.modules.some((name) => !active.includes(name));
  await new DeclaredRecords(call, changes, isDeactivating).sync(records);
  await fillDefaults(call, added.filter((field) => typeof field.default === "function"));
  await runSteps(call, changes, state, "after");
  await verifyProperties(call, state.shapes);
  await migrateRequired(changes, registry, true);
  await addFixtures(changes, registry);
  await backdateAdded(changes, added);
  await noteAbandoned(call, added, state.shapes);
}

function stepsOf({ modules }: Registry): { key: string; module: string; step: MigrationStep }[] {
  return modules.flatMap(({ name: module, migrations = [] }) =>
    migrations.map((step) => ({ key: `${module}.${step.name}`, module, step }))
  );
}

async function runSteps(
  call: Call,
  changes: Changes,
  state: State,
  phase: "before" | "after",
): Promise<void> {
  for (const { key, module, step } of stepsOf(call.registry)) {
    const run = step[phase];
    // A module that was ever active has its own name among the steps.
    if (!run || state.steps.includes(key) || !state.steps.includes(module)) continue;
    await changes.fence();
    await blaming(module, `migration step ${step.name}`, () => run(call.env));
    changes.note(`run the step ${key} (${phase})`, { isBreaking: true });
  }
}

async function addSingletons(call: Call): Promise<void> {
  for (const model of storedModels(call.registry).filter(({ kind }) => kind === "singleton")) {
    if ((await call.transaction.query(sql`select from ${model.table}`)).length) continue;
    await insertColumns(call, model, [
      sortValues(model, { ...await defaultsFor(call, model, [{}]), id: SINGLETON_ID }),
    ]);
  }
}

async function record(
  { registry, transaction }: Call,
  changes: Changes,
  state: State,
  catalogues: State["catalogues"],
  brokenRules: State["shapes"],
): Promise<void> {
  const modules = registry.modules.map(({ name }) => name);
  const fingerprint = fingerprintOf(registry);
  const older = changes.isBreaking ? [] : state.fingerprints.filter((each) => each !== fingerprint);
  const next = {
    modules,
    shapes: { ...shapesOf(registry), ...brokenRules },
    catalogues,
    fingerprints: [...older, fingerprint].slice(-KEPT_FINGERPRINTS),
    steps: distinct([...state.steps, ...modules, ...stepsOf(registry).map(({ key }) => key)]),
  };
  if (changes.made.length || !sameValue(next, state)) await transaction.query(saveState(next));
}

async function inaugurate(
  call: Call,
  { adminPassword, demo }: MigrationOptions,
): Promise<string | undefined> {
  const password = adminPassword ?? randomToken(10);
  await call.transaction.query(sql`
    update littoral.res_user set password = ${await hashSecret(password)}
    where id = ${call.catalog.ref("res.user_admin")}`);
  for (const module of demo ? call.registry.modules : []) await module.demo?.(call.env);
  return adminPassword === undefined ? password : undefined;
}
