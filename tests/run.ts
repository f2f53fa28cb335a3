// Starts a PostgreSQL of its own, runs the tests on it, and removes it. Arguments go to `deno test`.
import { Postgres } from "./support/postgres.ts";

// They start in this order, so the longest come first. docs/development.md says how to run the others.
const SUITES = ["faults", "releases/releases.test.ts", "database", "modules", "unit"]
  .map((name) => `tests/${name}`);

// No test crashes this server, and its many databases each live for seconds.
const postgres = await Postgres.start({
  settings: {
    autovacuum: "off",
    full_page_writes: "off",
    wal_level: "minimal",
    max_wal_senders: "0",
  },
});
Deno.addSignalListener("SIGINT", () => {});
const options = ["--allow-all", "--no-check", "--parallel", "--lock=tests/deno.lock"];
const paths = Deno.args.some((argument) => argument.startsWith("tests/")) ? [] : SUITES;
// Some tests mostly wait, so there are more jobs than cores.
const DENO_JOBS = Deno.env.get("DENO_JOBS") ?? String(navigator.hardwareConcurrency + 1);
// Tests run most code only once, so optimising it is wasted. Hosts and compilers need the speed.
const DENO_V8_FLAGS = Deno.args.some((argument) => /^tests\/(hosts|package|slow)/.test(argument))
  ? undefined
  : "--no-opt,--liftoff,--no-wasm-tier-up,--no-wasm-dynamic-tiering";
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["test", ...options, ...paths, ...Deno.args],
  env: { TEST_DATABASE_URL: postgres.url, DENO_JOBS, ...DENO_V8_FLAGS && { DENO_V8_FLAGS } },
}).spawn().status.finally(() => postgres.remove());
Deno.exit(code);
