// `deno task record-release NAME`, in a checkout of the release, writes tests/releases/NAME.
// It needs PostgreSQL's own programs, for pg_dump.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encodeWire } from "../../lib/wire/json.ts";
import { newDatabase } from "../support/database.ts";
import { manualPrograms } from "../support/manual.ts";
import { Postgres, postgresPrograms } from "../support/postgres.ts";
import { ROOT, run } from "../support/process.ts";
import { Site } from "../support/site.ts";
import { modulesOf, setScene } from "./scene.ts";
import { surfaceOf } from "./surface.ts";

const folder = join(ROOT, "tests/releases", Deno.args[0]);

const MIGRATIONS_OWN = ["ir.model.data", "ir.module", "ir.action.keyword"];

function write(path: string, text: string): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

/** What `init` writes, then what the tutorial adds to it, and the manual's other examples. */
function writePrograms(): void {
  cpSync(join(ROOT, "packaging/template/modules"), join(folder, "app/modules"), {
    recursive: true,
  });
  cpSync(join(ROOT, "main.ts"), join(folder, "app/main.ts"));
  const tutorial = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
  for (const [, path, code] of tutorial.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```$/gms)) {
    write(`app/${path}`, code);
  }
  const kinds = readFileSync(join(ROOT, "tests/support/kinds.ts"), "utf8");
  write("kinds.ts", kinds.replace("../../modules/res/mod.ts", "littoral/modules/res"));
  for (const [name, code] of manualPrograms()) {
    write(`manual/${name}.ts`, `// deno-lint-ignore-file\n${code}`);
  }
}

/** What the release reads of each record that is the users' own. Migration may change the others. */
async function usersRecords(site: Site) {
  const models = await site.sql("select name from littoral.ir_model order by name");
  const declared = await site.sql(
    "select model, db_id from littoral.ir_model_data where not noupdate",
  );
  const isDeclared = (name, id) =>
    declared.some(({ model, db_id }) => db_id === id && model.startsWith(name));
  const everything = site.admin.withContext({ active_test: false });
  const methods = await everything.call("system.listMethods");
  const found = {};
  for (const { name } of models) {
    if (!methods.includes(`model.${name}.read`) || MIGRATIONS_OWN.includes(name)) continue;
    const ids = await everything.model(name).search([]);
    assert(ids.length, `The scene stores nothing in ${name}.`);
    const fields = await site.run((env) => env.model(name).fields());
    const names = fields.filter(({ isStored, type }) => isStored || type.endsWith("2many"))
      .map((field) => field.name);
    found[name] = await everything.model(name).read(
      ids.filter((id) => !isDeclared(name, id)),
      [...names, "create_uid", "create_date", "write_uid", "write_date"],
    );
  }
  return found;
}

writePrograms();
const postgres = await Postgres.start();
try {
  const url = await newDatabase(postgres.url);
  await using site = await Site.open(await modulesOf(folder), { DEMO: "1" }, url);
  write("surface.txt", `${(await surfaceOf(site)).join("\n")}\n`);
  const scene = await setScene(site.admin);
  write("stored.json", `${encodeWire({ ...scene, records: await usersRecords(site) })}\n`);
  const options = ["--rows-per-insert=1000", "--no-owner", "--no-privileges", "--schema=littoral"];
  const dump = await run(join(postgresPrograms(), "pg_dump"), [...options, url]);
  // Without pg_dump's comments, and the commands that only psql knows.
  write("database.sql", `${dump.replace(/^(--( .*)?|\\(un)?restrict .*)$\n*/gm, "")}`);
} finally {
  await postgres.remove();
}
await run(Deno.execPath(), ["fmt", join(folder, "app"), join(folder, "manual")]);
