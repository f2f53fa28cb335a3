import assert from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FUNCTION_FOLDER } from "../../lib/deploy/bundle.ts";
import { direct, serverUrl } from "../support/database.ts";
import { cli, ROOT, run } from "../support/process.ts";
import { same } from "../support/same.ts";

const BRANCH = { entry: "tests/support/branch-main.ts" };

Deno.test("previews, which share a database, build whatever modules the others have", async () => {
  await direct(serverUrl(), 'create database "shop-preview"');
  const url = serverUrl().replace(/\w+$/, "shop-preview");
  const migrate = (BRANCH_MODULE, DENO_TIMELINE = "preview/1a2b") =>
    cli(["migrate"], { DATABASE_URL: url, BRANCH_MODULE, DENO_TIMELINE }, BRANCH);
  const active = async () =>
    (await direct(url, "select name from littoral.ir_module where state = 'activated' order by 1"))
      .map(({ name }) => name);

  same((await migrate("one")).code, 0);
  assert.match((await migrate("other", "production")).err, /one is active in the database/);
  for (const name of ["other", "one"]) {
    same((await migrate(name)).code, 0);
    same(await active(), ["ir", name, "res"]);
  }

  await direct(url, "update littoral.littoral_state set format = format + 1");
  const { code, out } = await migrate("one");
  same(code, 0);
  assert.match(out, /Warning: .* was not migrated.*Upgrade Littoral/);
});

Deno.test("a function that is missing or too large is refused, even in a dry run", async () => {
  const folder = await Deno.makeTempDir();
  const main = ["run", "-A", `--config=${join(ROOT, "deno.json")}`, join(ROOT, BRANCH.entry)];
  const rehearse = () => run(Deno.execPath(), [...main, "deploy", "--dry-run"], folder);
  try {
    await assert.rejects(rehearse(), /There is no supabase.*index\.ts here/);
    mkdirSync(join(folder, FUNCTION_FOLDER), { recursive: true });
    writeFileSync(join(folder, FUNCTION_FOLDER, "index.ts"), `console.log("${"x".repeat(5e6)}");`);
    await assert.rejects(rehearse(), /"Bundle the function" failed.*at most 5 MB.*Nothing was/s);
    same(readdirSync(join(folder, FUNCTION_FOLDER)), ["index.ts"]);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
