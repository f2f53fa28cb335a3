import process from "node:process";
import type { Database } from "../db/database.ts";
import type { Progress } from "../exchange/progress.ts";
import type { Application } from "../host/application.ts";
import { withOwnConnection } from "../host/own-connection.ts";
import type { Command } from "./command.ts";
import { withDatabase, withExistingDatabase } from "./database.ts";
import { withProgressBar } from "./progress-bar.ts";

type Transfer<T> = (database: Database, path: string, progress: Progress) => Promise<T>;

function transfer<T>(app: Application, path: string, run: Transfer<T>): Promise<T> {
  const runAloud = (database: Database): Promise<T> =>
    withProgressBar(process.stderr, "rows", (progress) => run(database, path, progress));
  return withOwnConnection(app, runAloud);
}

export const BACKUP_COMMANDS: Record<string, Command> = {
  backup: {
    summary: "Write all of the database to a file, even while it is being served",
    arguments: ["FILE"],
    async run(app, [path]) {
      const { backUp } = await import("../backup/backup.ts");
      await (await import("../backup/file.ts")).requireReplaceable(path);
      const rows = await withExistingDatabase(app, () => transfer(app, path, backUp));
      console.log(`Backed up ${rows} rows to ${path}.`);
    },
  },
  restore: {
    summary: "Fill an empty database from a backup",
    arguments: ["FILE"],
    async run(app, [path]) {
      const { restoreBackup } = await import("../backup/restore.ts");
      await (await import("../backup/file.ts")).requireReadable(path);
      const { rows, leftOut } = await withDatabase(app, () => transfer(app, path, restoreBackup));
      for (const statement of leftOut) console.log(`Warning: left out ${statement}`);
      console.log(`Restored ${rows} rows. If the code has changed since, migrate.`);
    },
  },
};
