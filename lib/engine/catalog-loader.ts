import { Policy, POLICY_QUERY, type PolicyRows } from "../access/policy.ts";
import { type CallSettings, Catalog, type DeclaredId, type Trigger } from "../call/catalog.ts";
import { loadLanguages } from "../call/languages.ts";
import type { Database } from "../db/database.ts";
import { hasCode, SQLSTATE } from "../db/errors.ts";
import { sql } from "../db/sql.ts";
import { transact } from "../db/transaction.ts";
import { ALIAS } from "../declarations/data.ts";
import type { Module } from "../declarations/module.ts";
import { fingerprintOf } from "../registry/fingerprint.ts";
import { inDependencyOrder, Registry } from "../registry/registry.ts";
import { groupBy } from "../values/collections.ts";
import { Refusal } from "../values/errors.ts";
import { Languages, SOURCE_LANGUAGE } from "../values/language.ts";
import type { EngineMemory } from "./memory.ts";

function unmigrated(problem: string): Refusal {
  return new Refusal(503, `${problem}: run migrate.`, 10);
}

/** Keeps the catalog of the current epoch. The guard says when it is stale. */
export class CatalogLoader {
  readonly #modules: readonly Module[];
  #loading: Promise<Catalog> | undefined;

  constructor(
    modules: readonly Module[],
    private readonly database: Database,
    private readonly settings: CallSettings,
    private readonly memory: EngineMemory,
  ) {
    this.#modules = inDependencyOrder(modules);
  }

  /** Calls that arrive together share one load. */
  get(): Catalog | Promise<Catalog> {
    return this.memory.catalog ?? (this.#loading ??= this.#load()
      .then((catalog) => this.memory.catalog ??= catalog)
      .finally(() => this.#loading = undefined));
  }

  discard(stale: Catalog): void {
    if (this.memory.catalog === stale) this.memory.catalog = undefined;
  }

  async #load(): Promise<Catalog> {
    const [[state], [[policy]], languages, declared] = await transact(
      this.database,
      { mode: "read" },
      (transaction) => {
        transaction.defer(sql`set local lock_timeout = '5s'`);
        // Before the snapshot is taken, so that it falls wholly before or after a migration.
        transaction.defer(sql`lock littoral.littoral_state in access share mode`);
        return Promise.all([
          transaction.query(sql`select epoch, modules, fingerprints, exists (
            select from littoral.ir_translation where lang = ${SOURCE_LANGUAGE} and res_id is null
          ), (
            select coalesce(json_agg(t order by t.id), '[]') from (
              select t.id, m.name as model, condition, on_create_, on_write_, on_delete_
              from littoral.ir_trigger t join littoral.ir_model m on m.id = t.model where t.active) t
          ) from littoral.littoral_state`),
          transaction.query(POLICY_QUERY),
          loadLanguages(transaction),
          transaction.commitWith(
            sql`select module || '.' || fs_id, model, db_id, digest = ${ALIAS} or fs_id like '%.%'
              from littoral.ir_model_data`,
          ),
        ]);
      },
    ).catch((error) => {
      const { noSchema, noTable, noColumn } = SQLSTATE;
      throw hasCode(error, noSchema, noTable, noColumn)
        ? unmigrated("The database is not set up")
        : error;
    });
    const [epoch, active, fingerprints, rewordsSource, triggers] = state as [
      string,
      string[],
      string[],
      boolean,
      Trigger[],
    ];
    const { registry, fingerprint } = this.#registryOf(active);
    if (!fingerprints.includes(fingerprint)) {
      throw unmigrated("The database does not match this code");
    }
    const ids = declared.map(([name, model, id, isSecondary]) =>
      [name, { model, id, isSecondary }] as [string, DeclaredId]
    );
    return new Catalog(
      BigInt(epoch),
      registry,
      new Policy(policy as PolicyRows),
      new Map(ids),
      this.settings,
      new Languages(languages),
      rewordsSource,
      groupBy(triggers, ({ model }) => model),
    );
  }

  #registryOf(active: readonly string[]): { registry: Registry; fingerprint: string } {
    const modules = this.#modules.filter(({ name }) => active.includes(name));
    const key = modules.map(({ name }) => name).join();
    if (this.memory.built?.key !== key) {
      const registry = new Registry(modules);
      this.memory.built = { key, registry, fingerprint: fingerprintOf(registry) };
    }
    return this.memory.built;
  }
}
