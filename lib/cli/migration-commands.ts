import { ConnectionError } from "../db/errors.ts";
import type { Application } from "../host/application.ts";
import type { MigrationOptions } from "../migrate/migrate.ts";
import { activeModules } from "../migrate/schema/storage.ts";
import { inDependencyOrder } from "../registry/registry.ts";
import { distinct, groupBy } from "../values/collections.ts";
import { messageOf } from "../values/errors.ts";
import type { Command } from "./command.ts";
import { migrateApplication, withDatabase } from "./database.ts";

/** Migrates, and tells the user what that did. */
export async function migrateAloud(
  app: Application,
  options: MigrationOptions = {},
): Promise<void> {
  const { isNew, changes, warnings, adminPassword } = await migrateApplication(app, options);
  for (const warning of warnings) console.log(`Warning: ${warning}`);
  if (options.dryRun) {
    for (const change of changes) console.log(`Would ${change}.`);
    return console.log(
      changes.length ? "Dry run: nothing was changed." : "The database is up to date.",
    );
  }
  if (!isNew) { for (const change of summarised(changes)) console.log(`  ${change}`); }
  console.log(
    isNew
      ? "Set up a new database."
      : changes.length
      ? "Migrated the database."
      : "The database is up to date.",
  );
  if (isNew && (options.demo ?? app.settings.demo) && app.modules.some(({ demo }) => demo)) {
    console.log("It has demo records. For real ones, start anew with DEMO=0.");
  }
  if (adminPassword) {
    console.log(`The password of admin is ${adminPassword} (shown only this once).`);
  }
}

/** A new module brings dozens of records and indexes, which would hide the changes that matter. */
function summarised(changes: readonly string[]): string[] {
  const kindOf = (change: string): string =>
    /^(create the record|add the (index|constraint))\b/.exec(change)?.[0] ?? change;
  return [...groupBy(changes, kindOf).values()].map(([first, ...others]) =>
    others.length ? `${first}, and ${others.length} more` : first
  );
}

// Past the engine, so that it also works on a database that needs migrating.
async function listModules({ engine, modules }: Application): Promise<void> {
  const active = await activeModules(engine.database);
  const offered = inDependencyOrder(modules).map(({ name }) => name);
  for (const name of distinct([...offered, ...active])) {
    const state = !offered.includes(name)
      ? "active, but not in this app"
      : active.includes(name)
      ? "active"
      : "inactive";
    console.log(`${name.padEnd(24)} ${state}`);
  }
}

/** Whether this is the one database that Deno Deploy gives all of an app's previews. */
function isPreview({ settings: { variable, databaseUrl = "" } }: Application): boolean {
  // By its name too, since a preview may have been pointed at a database that matters.
  return /^preview\b/.test(variable("DENO_TIMELINE") ?? "") && /-preview(\?|$)/.test(databaseUrl);
}

// What another branch has left there must not fail this build. Its own database judges its code.
async function migratePreview(app: Application, options: MigrationOptions): Promise<void> {
  try {
    await migrateAloud(app, { ...options, isShared: true });
  } catch (error) {
    if (error instanceof ConnectionError) throw error;
    console.log(
      `Warning: the database that previews share was not migrated, so this preview may answer 503. ${
        messageOf(error)
      }`,
    );
  }
}

const DRY_RUN = { "dry-run": { help: "Say what would change, and change nothing" } };

function migration(summary: string, key?: "activate" | "deactivate"): Command {
  return {
    summary,
    arguments: key && ["MODULE..."],
    options: DRY_RUN,
    run(app, names, options) {
      const migrate = !key && isPreview(app) ? migratePreview : migrateAloud;
      const dryRun = options["dry-run"] === true;
      return withDatabase(app, () => migrate(app, { dryRun, ...key && { [key]: names } }));
    },
  };
}

export const MIGRATION_COMMANDS: Record<string, Command> = {
  migrate: migration("Make the database fit the code"),
  modules: {
    summary: "List the modules, and say which are active",
    run: (app) => withDatabase(app, () => listModules(app)),
  },
  activate: migration("Activate modules, and those that they depend on", "activate"),
  deactivate: migration("Deactivate modules; their records stay", "deactivate"),
};
