// Starts a PostgreSQL of its own, runs the tests on it, and removes it. Arguments go to `deno test`.
import { Postgres } from "./support/postgres.ts";

// The others need a browser, a pooler or another runtime, and have tasks of their own.
const SUITES = ["unit", "database", "modules", "processes", "faults", "releases"].map((name) =>
  `tests/${name}`
);

const postgres = await Postgres.start();
Deno.addSignalListener("SIGINT", () => {});
const options = ["--allow-all", "--no-check", "--parallel", "--lock=tests/deno.lock"];
const paths = Deno.args.some((argument) => argument.startsWith("tests/")) ? [] : SUITES;
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["test", ...options, ...paths, ...Deno.args],
  env: { TEST_DATABASE_URL: postgres.url },
}).spawn().status.finally(() => postgres.remove());
Deno.exit(code);
