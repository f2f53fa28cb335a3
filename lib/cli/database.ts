import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Application } from "../host/application.ts";
import type { EmbeddedOptions } from "../host/embedded.ts";
import { withOwnConnection } from "../host/own-connection.ts";
import { migrate, type MigrationOptions, type MigrationReport } from "../migrate/migrate.ts";
import { SetupError } from "../values/errors.ts";

/**
 * Runs `work` on the database of the settings: a server's, or else the embedded one. If another
 * process has that open, it goes through that process, unless it `isServer`.
 */
export async function withDatabase<T>(
  app: Application,
  work: () => Promise<T>,
  { isServer = false }: EmbeddedOptions = {},
): Promise<T> {
  const { databaseUrl, dataDirectory } = app.settings;
  const embedded = databaseUrl
    ? undefined
    : isServer
    ? await (await import("../host/embedded.ts")).openEmbedded(dataDirectory, { isServer })
    : await (await import("../host/embedded-reach.ts")).reachEmbedded(dataDirectory);
  if (embedded) app.target = embedded.target;
  try {
    return await work();
  } finally {
    await app.close();
    await embedded?.close();
  }
}

/** For work that is of no use on a new database, so that a mistyped `DATA_DIR` does not make one. */
export async function withExistingDatabase<T>(
  app: Application,
  work: () => Promise<T>,
): Promise<T> {
  const { databaseUrl, dataDirectory } = app.settings;
  // With only its lock, another process may still be making it.
  const isThere = (name: string): boolean => existsSync(join(dataDirectory, name));
  if (!databaseUrl && !["pglite", "lock"].some(isThere)) {
    throw new SetupError(
      `There is no database in ${dataDirectory}. Check DATA_DIR and DATABASE_URL, or run "migrate" to set one up.`,
    );
  }
  return await withDatabase(app, work);
}

export async function migrateApplication(
  app: Application,
  options: MigrationOptions = {},
): Promise<MigrationReport> {
  const { modules, settings } = app;
  const { demo, adminPassword, modules: only } = settings;
  const all = { demo, adminPassword, only, ...options };
  return await withOwnConnection(app, (database) => migrate(database, modules, settings, all));
}
