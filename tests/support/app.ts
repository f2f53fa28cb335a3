import * as testing from "littoral/testing";
import { newDatabase } from "./database.ts";

/** `startApp` on the tests' server, since a database in memory takes seconds to start. */
export const startApp: typeof testing.startApp = async (modules, options = {}) => {
  const database = Deno.env.get("IN_MEMORY") ? {} : { DATABASE_URL: await newDatabase() };
  return testing.startApp(modules, {
    ...options,
    variables: { ...database, ...options.variables },
  });
};
