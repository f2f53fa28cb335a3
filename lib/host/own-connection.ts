import { Database } from "../db/database.ts";
import type { Application } from "./application.ts";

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
