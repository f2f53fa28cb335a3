import { Database } from "../db/database.ts";
import type { Application } from "../host/application.ts";
import type { EmbeddedOptions } from "../host/embedded.ts";
import { migrate, type MigrationOptions, type MigrationReport } from "../migrate/migrate.ts";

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

/** Runs `work` on a connection of its own, with no limit on time. */
export async function withOwnConnection<T>(
  { target }: Application,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const database = new Database({ ...target, prepare: false, poolSize: 1 });
  try {
    return await work(database);
  } finally {
    await database.close();
  }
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
