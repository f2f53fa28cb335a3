import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { refused } from "../support/client.ts";
import { Folder } from "../support/folder.ts";
import { cli, program, ROOT, Server, until } from "../support/process.ts";
import { same } from "../support/same.ts";

const notes = (more = "") => `
import { defineModel, defineModule, fields } from "littoral";
import { res } from "littoral/modules/res";

const Note = defineModel("notes.note", {
  description: "Note",
  fields: { name: fields.char("Name"), ${more} },
});
export const shout = Note.method("shout", (rows, env) =>
  env.model("notes.note").write(rows, { name: rows[0].name.toUpperCase() }));
export const modules = [defineModule({ name: "notes", depends: [res], models: [Note] })];
`;

function appIn(folder: Folder): void {
  const { imports, unstable } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8"));
  for (const [name, to] of Object.entries(imports)) {
    if (to.startsWith(".")) imports[name] = pathToFileURL(join(ROOT, to)).href;
  }
  folder.write("deno.json", JSON.stringify({ imports, unstable, nodeModulesDir: "none" }));
  folder.write("deno.lock", readFileSync(join(ROOT, "deno.lock")));
  folder.write("main.ts", readFileSync(join(ROOT, "main.ts")));
}

Deno.test("dev", async (t) => {
  using folder = new Folder();
  appIn(folder);
  const variables = { DATA_DIR: join(folder.path, "data"), STATEMENT_SECONDS: "4" };
  const deno = (...args) =>
    program(Deno.execPath(), ["run", "-A", ...args], variables, folder.path).spawn();
  const spawnDev = () => new Server(deno(join(ROOT, "packaging/dev.ts"), "main.ts"));
  const isServing = (server) =>
    server.visitor.request("/health").then(({ body }) => (body.cancel(), true), () => false);

  folder.write("modules/mod.ts", "export const modules = [;");
  await using dev = spawnDev();
  const save = (text, path = "modules/mod.ts") => (dev.output = "", folder.write(path, text));
  let admin;
  const model = () => admin.at(dev.visitor.base).model("notes.note");
  const names = async () =>
    (await model().search_read([], 0, null, null, ["name"])).map(({ name }) => name);

  await t.step("a slip at the first start waits for a save", async () => {
    await dev.printed(/mod\.ts:1:[^]*Save a file/);
    save(notes());
    admin = await (await dev.listening()).visitor.login();
    await model().make({ name: "first" });
  });

  await t.step("an error at import and a refused migration are told in short", async () => {
    save(notes('size: fields.selection("Size", JSON.parse("?"))'));
    await dev.printed(/not valid JSON[^]*mod\.ts:7[^]*Save a file/);
    save(notes('owner: fields.many2one("no.such", "Owner")'));
    await dev.printed(/no\.such[^]*Save a file/);
    assert.doesNotMatch(dev.output, /\n\s+at /);
  });

  await t.step("a save migrates, and keeps the records and the login", async () => {
    save(notes('size: fields.integer("Size")'));
    await dev.listening();
    await model().write([1], { size: 3 });
    same(await names(), ["first"]);
  });

  await t.step("a catalogue restarts it, and what is not source does not", async () => {
    for (const name of ["data", "node_modules", ".git"]) save("", `${name}/other.ts`);
    for (const name of ["dev.log", "modules/notes.test.ts"]) save("", name);
    save("", "modules/locale/fr.po");
    await dev.listening();
    same(dev.output.match(/\S+(?= has changed)/g), ["modules/locale/fr.po"]);
  });

  await t.step("a console holds the server up only while it has changes", async () => {
    const child = deno("main.ts", "cli", "console");
    const [input, output] = [
      child.stdin.getWriter(),
      child.stdout.pipeThrough(new TextDecoderStream()).getReader(),
    ];
    const type = async (line) => {
      await input.write(new TextEncoder().encode(`${line}; "ready"\n`));
      for (let said = ""; !said.includes("ready");) {
        const { value, done } = await output.read();
        if (done) assert.fail(await new Response(child.stderr).text());
        said += value;
      }
    };
    await type('const notes = env.model("notes.note"), rows = await notes.search([])');
    same(await names(), ["first"]);
    await type('await enqueue(env, (await import("./modules/mod.ts")).shout, rows)');
    await refused(model().make({ name: "refused" }), /busy/, 503);
    await type("await commit()");
    same(await names(), ["FIRST"]);
    await Promise.all([input.close(), output.cancel(), child.stderr.cancel()]);
    same((await child.status).code, 0);
  });

  await t.step("a start beside it is refused, and Ctrl-C leaves nothing", async () => {
    assert.match((await cli(["start"], variables)).err, /Another process is using/);
    same((await dev.stop("SIGINT")).code, 0);
    same([await isServing(dev), existsSync(join(variables.DATA_DIR, "door"))], [false, false]);
  });

  await t.step("if it is killed, its server ends too", async () => {
    await using again = await spawnDev().listening();
    same(await admin.at(again.visitor.base).model("notes.note").one(1, "size"), 3);
    await again.stop("SIGKILL");
    await until(async () => !await isServing(again));
  });
});
