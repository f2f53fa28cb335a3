// Starts a PostgreSQL of its own, runs the tests on it, and removes it. Arguments go to `deno test`.
import { Postgres } from "./support/postgres.ts";

// The others need a browser, a pooler or another runtime, and have tasks of their own.
const SUITES = ["unit", "database", "modules", "processes", "faults", "releases"].map((name) =>
  `tests/${name}`
);

const postgres = await Postgres.start();
Deno.addSignalListener("SIGINT", () => {});
const paths = Deno.args.some((argument) => argument.startsWith("tests/")) ? [] : SUITES;
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["test", "--allow-all", "--no-check", "--parallel", ...paths, ...Deno.args],
  env: { TEST_DATABASE_URL: postgres.url },
}).spawn().status.finally(() => postgres.remove());
Deno.exit(code);
