import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { migrateApplication } from "../../lib/cli/database.ts";
import { Application } from "../../lib/host/application.ts";
import { ensureDatabase } from "../../lib/host/embedded-folder.ts";
import { openEmbedded } from "../../lib/host/embedded.ts";
import { sql } from "../../lib/db/sql.ts";
import { res } from "../../modules/res/mod.ts";
import { Folder } from "../support/folder.ts";
import { cli, Server, until } from "../support/process.ts";
import { same } from "../support/same.ts";

/** Stands in for a function of an object until the end of the scope. */
function replacing(owner, name: string, replacement): Disposable {
  const original = owner[name];
  owner[name] = replacement;
  return { [Symbol.dispose]: () => owner[name] = original };
}

async function opened(directory: string) {
  const embedded = await openEmbedded(directory);
  const app = new Application({ modules: [res], variables: {}, log() {} });
  app.target = embedded.target;
  await migrateApplication(app);
  const run = (statement) =>
    app.engine.run(
      { kind: "user", user: 1 },
      () => ({ mode: "write", run: (call) => call.env.execute(statement) }),
    );
  return { run, [Symbol.asyncDispose]: () => app.close().finally(embedded.close) };
}

const MEGABYTE = sql`insert into public.scraps select repeat('x', 1000000)`;
const COUNT = sql`select count(*)::integer from public.scraps`;

Deno.test("the embedded database and its disk", async (t) => {
  using folder = new Folder();
  const variables = { DATA_DIR: folder.path };

  await t.step("a first start that is killed leaves no database", async () => {
    await using first = Server.spawn(["start"], variables);
    await until(() => fs.existsSync(join(folder.path, "pglite.new/base")));
    await first.stop("SIGKILL");
    same(fs.readdirSync(folder.path).sort(), ["lock", "pglite.new"]);
  });

  {
    await using database = await opened(folder.path);
    same(fs.readdirSync(folder.path).sort(), ["door", "lock", "pglite"]);
    await database.run(sql`create table public.scraps (content text storage external)`);

    await t.step("a commit waits for the disk", async () => {
      const { fsyncSync } = fs;
      let syncs = 0;
      using _disk = replacing(fs, "fsyncSync", (file) => (syncs++, fsyncSync(file)));
      await database.run(sql`insert into public.scraps values ('x')`);
      assert(syncs > 0);
    });

    await t.step("a disk that is nearly full refuses growth, until there is room", async () => {
      const said = [];
      {
        using _disk = replacing(fs, "statfsSync", () => ({ bavail: 11, bsize: 2 ** 20 }));
        using _log = replacing(console, "error", (line) => said.push(line));
        for (const _ of [1, 2]) await assert.rejects(database.run(MEGABYTE), /disk is full/);
        same(await database.run(COUNT), [{ count: 1 }]);
      }
      same(said.map((line) => line.includes(`${folder.path}/pglite is full`)), [true]);
      await database.run(MEGABYTE);
      same(await database.run(COUNT), [{ count: 2 }]);
    });

    await t.step("the log does not grow with all that was ever written", async () => {
      for (let count = 0; count < 60; count++) await database.run(MEGABYTE);
      const names = fs.readdirSync(join(folder.path, "pglite/pg_wal"));
      assert(names.filter((name) => name.startsWith("0")).length <= 3, String(names));
    });
  }

  await t.step("a log that cannot be written ends the process, and loses nothing", async () => {
    const { code, err } = await cli([], variables, { entry: "tests/support/full-disk-main.ts" });
    assert.match(err, /pglite has stopped: could not write to log file .*No space left on device/);
    same(code, 1);
    await using database = await opened(folder.path);
    same(await database.run(COUNT), [{ count: 62 }]);
  });
});

Deno.test("a database that was half made is made again, but none that may hold data", async () => {
  const LOG = "pg_wal/000000010000000000000001";
  const initial = { [LOG]: "", "base/5/1259": "", "global/pg_control": "", PG_VERSION: "19" };
  const isKept = async (files): Promise<boolean> => {
    using folder = new Folder();
    for (const [name, content] of Object.entries(files)) folder.write(`pglite/${name}`, content);
    await ensureDatabase(join(folder.path, "pglite"), async (draft) => {
      await fs.promises.mkdir(draft);
    });
    return fs.existsSync(join(folder.path, "pglite", LOG));
  };
  same(await isKept(initial), false);
  same(await isKept({ ...initial, "postgresql.conf": "" }), false);
  for (const name of ["base/5/16384", "pg_wal/000000010000000000000002", "copy.tar"]) {
    assert(await isKept({ ...initial, [name]: "" }), name);
  }
  assert(await isKept({ ...initial, [LOG]: "\0littoral\0" }));
  await assert.rejects(isKept({ "base/5/16384": "" }), /no file PG_VERSION, but may hold data/);
});
