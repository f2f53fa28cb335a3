import { Database } from "../db/database.ts";
import type { Progress } from "../exchange/progress.ts";
import type { Application } from "../host/application.ts";
import type { Command } from "./command.ts";
import { withDatabase } from "./database.ts";
import { withProgressBar } from "./progress-bar.ts";

import process from "node:process";

type Transfer = (database: Database, path: string, progress: Progress) => Promise<number>;

function transfer(app: Application, path: string, run: Transfer): Promise<number> {
  return withDatabase(app, async () => {
    // A connection of its own, with no limit on time.
    const database = new Database({ ...app.target, prepare: false, poolSize: 1 });
    try {
      return await withProgressBar(
        process.stderr,
        "rows",
        (progress) => run(database, path, progress),
      );
    } finally {
      await database.close();
    }
  });
}

export const BACKUP_COMMANDS: Record<string, Command> = {
  backup: {
    summary: "Write all of the database to a file, even while it is being served",
    arguments: ["FILE"],
    async run(app, [path]) {
      const { backUp } = await import("../backup/backup.ts");
      console.log(`Backed up ${await transfer(app, path, backUp)} rows to ${path}.`);
    },
  },
  restore: {
    summary: "Fill an empty database from a backup",
    arguments: ["FILE"],
    async run(app, [path]) {
      const { restoreBackup } = await import("../backup/restore.ts");
      console.log(
        `Restored ${await transfer(
          app,
          path,
          restoreBackup,
        )} rows. If the code has changed since, migrate.`,
      );
    },
  },
};
