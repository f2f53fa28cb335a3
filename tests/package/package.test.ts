import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { newDatabase } from "../support/database.ts";
import { develops } from "../support/develops.ts";
import { supabaseDeno } from "../support/hosts.ts";
import { pack, Project, snapshot } from "../support/package.ts";
import { program, ROOT, run, Server } from "../support/process.ts";
import { same } from "../support/same.ts";

const SLIPS = `
import { type Env, extendModel, fields, type Row } from "littoral";
import "littoral/modules/party";
import "./modules/todo/mod.ts";

const Party = extendModel("party.party", { fields: { rank: fields.integer("Rank") } });
declare module "littoral" {
  interface Declarations { slips: typeof Party }
}

export function right(party: Row<"party.party">, user: Row<"res.user">, item: Row<"todo.item">) {
  return [party.code?.trim(), party.rank?.toFixed(), user.login.trim(), item.done_on?.year];
}

export function wrong(party: Row<"party.party">, item: Row<"todo.item">, env: Env) {
  void party.kode; // slip
  void item.done_on?.yaer; // slip
  void env.model("library.book"); // slip
  void env.model("ir.cron").create([{ active: "yes" }]); // slip
}
`;

Deno.test("the package", async (t) => {
  const scratch = await Deno.makeTempDir();
  const project = (name) => {
    mkdirSync(join(scratch, name));
    return new Project(join(scratch, name));
  };
  try {
    const repository = await snapshot(join(scratch, "littoral"));
    // The two ways run side by side, which steps may only do without sanitizers.
    const step = (name, fn) =>
      t.step({ name, fn, sanitizeOps: false, sanitizeResources: false, sanitizeExit: false });

    const fromTarball = async (app: Project) => {
      const isReady = await step("from a tarball, init makes an app that starts", async () => {
        // npm's own package.json, which says CommonJS.
        await run("npm", ["init", "-y"], app.folder);
        await app.install(await pack(repository));
        await starts(app);
      });
      if (!isReady) return;
      await step("it installs from its own folder", () => installsAlone(app, repository));
      await step("the tutorial works as written", () => followsTutorial(app));
      await step("from a tarball, a deployment is rehearsed", () => rehearses(app));
    };

    const fromGit = async (app: Project) => {
      const url = `git+${pathToFileURL(repository)}`;
      const isReady = await step("from git, init makes an app that starts", async () => {
        app.write("package.json", "{}\n");
        await app.install(url);
        await starts(app);
      });
      if (!isReady) return;
      await step("the app passes its checks and its test", () => passes(app));
      await step("dev restarts it on a save, and outlives a slip", () => develops(app));
      await step("its module is translated, by Deno and by Node", () => translates(app));
      await step("the static client is written, by Deno and by Node", () => writesClient(app));
      await step("slips do not compile against the installed types", () => catchesSlips(app));
      await step("the function's bundle runs alone", () => bundles(app, project("function")));
      await step("init overwrites nothing", () => keepsFiles(app, url));
      await step("init refuses what it cannot do", () => refuses(app));
      await step("from git, a deployment is rehearsed", () => rehearses(app));
    };

    await Promise.all([fromTarball(project("from-tarball")), fromGit(project("from git"))]);
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
});

async function keepsItems({ visitor }: Server) {
  same((await visitor.request("/health", { signal: AbortSignal.timeout(60_000) })).status, 200);
  const items = (await visitor.login()).model("todo.item");
  same(await items.one(await items.make({ name: "Oil the gate" }), "name"), "Oil the gate");
}

async function starts(app: Project) {
  assert.match(await app.littoral("init"), /Next:\n.*deno task test\n.*deno task dev\n/);
  assert.match(app.read(".gitignore"), /^\.data\*\n\*\.backup$/m);
  await using server = await app.serve("start");
  await keepsItems(server);
  const page = await (await server.visitor.request("/")).text();
  const scripts = [...page.matchAll(/<script[^>]* src="([^"]+)"/g)].map(([, path]) => path);
  assert(scripts.length > 5);
  for (const path of scripts) {
    const response = await server.visitor.request(`/${path}`);
    same([response.status, (await response.text()).length > 0], [200, true], path);
  }
  same((await server.stop()).code, 0);
}

async function passes(app: Project) {
  await app.deno(["fmt", "--check"]);
  await app.deno(["lint"]);
  await app.deno(["check"]);
  assert.match(await app.deno(["task", "test"]), /1 passed \| 0 failed/);
}

const ON_NODE = `
import { runCommand } from "littoral/cli";
import { defineModule } from "littoral";
import { res } from "littoral/modules/res";
import { createApp } from "littoral/server";

const notes = defineModule({ name: "notes", depends: [res], locale: new URL("./locale/", import.meta.url) });
await runCommand(createApp({ modules: [notes] }), process.argv.slice(2));
`;

async function translates(app: Project) {
  await app.deno(["task", "cli", "translate", "todo", "fr"]);
  assert.match(app.read("modules/todo/locale/fr.po"), /msgid "Done on"\nmsgstr ""/);

  app.write("notes/main.mjs", ON_NODE);
  app.write("notes/words.mjs", 'msg("Hello");');
  const variables = { DATABASE_URL: await newDatabase() };
  const node = (...args) => run("node", ["notes/main.mjs", ...args], app.folder, variables);
  assert.match(await node("translate", "notes", "fr"), /1 untranslated: "Hello"/);
  const shipped = readdirSync(join(ROOT, "modules/ir"), { recursive: true })
    .filter((name) => name.endsWith(".po")).map((name) => `ir/${basename(name, ".po")}`);
  const planned = await node("migrate", "--dry-run");
  for (const key of [...shipped, "notes/fr"]) {
    assert(planned.includes(`load the catalogue ${key}`), key);
  }
  rmSync(join(app.folder, "notes"), { recursive: true });
}

async function writesClient(app: Project) {
  app.write("notes/main.mjs", ON_NODE);
  const args = ["web-client", "notes/site", "--api"];
  await app.deno(["task", "cli", ...args, "https://one.test"]);
  await run("node", ["notes/main.mjs", ...args, "https://two.test"], app.folder);
  assert.match(app.read("notes/site/index.html"), /content="https:\/\/two\.test"/);
  assert.match(app.read("notes/site/docs/rapidoc.js"), /rapi-doc/);
  rmSync(join(app.folder, "notes"), { recursive: true });
}

async function catchesSlips(app: Project) {
  app.write("slips.ts", SLIPS);
  const report = await app.deno(["check", "slips.ts"]).catch((error) => error.message);
  same(
    [...report.matchAll(/slips\.ts:(\d+):/g)].map(([, line]) => Number(line)),
    SLIPS.split("\n").flatMap((line, at) => line.endsWith("// slip") ? [at + 1] : []),
    report,
  );
}

async function bundles(app: Project, host: Project) {
  const variables = { DATABASE_URL: await newDatabase() };
  await app.deno(["task", "migrate"], variables);
  await app.deno(["task", "bundle"]);
  const [, entry] = /\[functions\.littoral\][^[]*^entrypoint = "(.+)"/m.exec(
    app.read("supabase/config.toml"),
  );
  cpSync(join(app.folder, "supabase", entry), join(host.folder, "bundle.js"));
  const args = ["run", "--allow-all", "--no-npm", "--no-remote", "bundle.js"];
  const child = program(await supabaseDeno(), args, variables, host.folder).spawn();
  await using server = await new Server(child).listening("/littoral");
  await keepsItems(server);
}

const WITH_INVOICE = `import { invoice } from "littoral/modules/invoice";
import { todo } from "./todo/mod.ts";

export const modules = [todo, invoice];
`;

async function rehearses(app: Project) {
  app.write("modules/mod.ts", WITH_INVOICE);
  const said = await app.deno(["task", "deploy", "--dry-run"], { INVOICE_WEBHOOK_SECRET: "hush" });
  assert.match(said, /[34]\.\d\d MB of the 5 MB allowed/);
  assert.match(said, /Would set the secrets CRON_SECRET, INVOICE_WEBHOOK_SECRET\./);
  assert.match(said, /Before you deploy: Set DATABASE_URL/);
  // A dry run reads the schedule's script only if it has a database.
  const [script] = readdirSync(join(ROOT, "supabase/migrations"));
  assert.match(app.read(`node_modules/littoral/dist/supabase/migrations/${script}`), /cron/);
}

/** As a host does, which has only what the app's repository holds. */
async function installsAlone(app: Project, repository: string) {
  const source = JSON.parse(app.read("package.json")).dependencies.littoral;
  assert.match(source, /^file:vendor\/littoral-.*\.tgz$/);
  assert.doesNotMatch(app.read("package-lock.json"), /"file:(?!vendor\/)/);
  rmSync(join(repository, basename(source)));
  rmSync(join(app.folder, "node_modules/littoral"), { recursive: true });
  await app.install();
  assert(existsSync(join(app.folder, "node_modules/littoral/package.json")));
}

async function keepsFiles(app: Project, source: string) {
  const own = {
    "main.ts": "// mine",
    "deno.jsonc": "{}",
    "supabase/config.toml": 'project_id = "mine"',
    "package.json": "{}",
  };
  for (const [path, text] of Object.entries(own)) app.write(`older/${path}`, text);
  const said = await app.littoral("init", "older");
  for (const [path, text] of Object.entries(own)) same(app.read(`older/${path}`), text);
  assert(!existsSync(join(app.folder, "older/deno.json")));
  same(app.read("older/modules/mod.ts"), app.read("modules/mod.ts"));
  assert.match(said, /kept +older\/main\.ts/);
  assert.match(app.read(/^ +(\S+template\/supabase\/config\.toml)$/m.exec(said)[1]), /verify_jwt/);
  assert(said.includes(`cd older\n  npm install ${source}\n`), said);

  await app.littoral("init", "newer");
  same(JSON.parse(app.read("newer/package.json")).type, "module");
  assert.doesNotMatch(await app.littoral("init", "newer"), /created|Merge/);
}

async function refuses(app: Project) {
  await assert.rejects(app.littoral("start"), /Usage: littoral init/);
  await assert.rejects(app.littoral("init", "one", "two"), /Usage: littoral init/);
  await assert.rejects(app.littoral("init", "main.ts"), /The app could not be written/);
}

/** Writes each block of code to the file that it names, and runs each task where the text does. */
async function followsTutorial(app: Project) {
  const tutorial = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
  let [tested, active] = ["", []];
  for (const [, language, code] of tutorial.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    if (language === "ts") app.write(/^\/\/ (\S+)\n/.exec(code)[1], code);
    for (const [, task] of code.matchAll(/^deno task (.+)$/gm)) {
      if (task === "dev") active = await activeModules(app);
      else tested = await app.deno(["task", task]);
    }
  }
  await app.deno(["check"]);
  assert.match(tested, /3 passed \| 0 failed/);
  same(active, ["country", "ir", "party", "pickup", "res", "todo", "workshop"]);
}

async function activeModules(app: Project) {
  await using server = await app.serve("dev");
  const modules = (await server.visitor.login()).model("ir.module");
  const found = await modules.search_read([["state", "=", "activated"]], 0, null, null, ["name"]);
  await server.stop();
  return found.map(({ name }) => name).sort();
}
