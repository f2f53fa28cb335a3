import assert from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineModule } from "littoral";
import { res } from "littoral/modules/res";
import { createApp } from "littoral/server";
import { MIGRATION_COMMANDS } from "../../lib/cli/migration-commands.ts";
import { FUNCTION_FOLDER } from "../../lib/deploy/bundle.ts";
import { PASSWORD } from "../support/client.ts";
import { direct, serverUrl } from "../support/database.ts";
import { ROOT, run } from "../support/process.ts";
import { same } from "../support/same.ts";

Deno.test("previews, which share a database, build whatever modules the others have", async () => {
  await direct(serverUrl(), 'create database "shop-preview"');
  const url = serverUrl().replace(/\w+$/, "shop-preview");
  const migrate = (name, DENO_TIMELINE = "preview/1a2b", DATABASE_URL = url) => {
    const modules = [defineModule({ name, depends: [res] })];
    const variables = { DATABASE_URL, DENO_TIMELINE, ADMIN_PASSWORD: PASSWORD };
    return MIGRATION_COMMANDS.migrate.run(createApp({ modules, variables }), [], {});
  };
  const active = async () =>
    (await direct(url, "select name from littoral.ir_module where state = 'activated' order by 1"))
      .map(({ name }) => name);

  await migrate("one");
  await assert.rejects(migrate("other", "production"), /one is active in the database/);
  for (const name of ["other", "one"]) {
    await migrate(name);
    same(await active(), ["ir", name, "res"]);
  }

  await direct(url, "update littoral.littoral_state set format = format + 1");
  await migrate("other");
  same(await active(), ["ir", "one", "res"]);

  await direct(serverUrl(), 'alter database "shop-preview" rename to "shop-production"');
  const production = url.replace("preview", "production");
  await assert.rejects(migrate("other", "preview/1a2b", production), /Upgrade Littoral/);
});

Deno.test("a function that is missing or too large is refused, even in a dry run", async () => {
  const folder = await Deno.makeTempDir();
  const main = ["run", "-A", `--config=${join(ROOT, "deno.json")}`, join(ROOT, "main.ts")];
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
