import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { backUp } from "../../lib/backup/backup.ts";
import { restoreBackup } from "../../lib/backup/restore.ts";
import { Database } from "../../lib/db/database.ts";
import { sha256 } from "../../lib/values/text.ts";
import { direct, newDatabase } from "../support/database.ts";
import { Folder } from "../support/folder.ts";
import { newFirm } from "../support/invoicing.ts";
import { refused } from "../support/client.ts";
import { cli, ROOT } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { modulesOf } from "../releases/scene.ts";

async function on(url: string, transfer, path: string, progress = () => {}) {
  const database = new Database({ url, prepare: false, poolSize: 1 });
  return await transfer(database, path, progress).finally(() => database.close());
}

/** Each table's rows as one digest, and each index, constraint and trigger by name. */
async function contentsOf(url: string) {
  const tables = await direct(url, "select tablename from pg_tables where schemaname = 'littoral'");
  const digests = tables.map(({ tablename }) =>
    `select '${tablename}' as name, md5(string_agg(each::text, '' order by each::text collate "C")) from littoral."${tablename}" each`
  );
  return await direct(
    url,
    `${digests.join(" union all ")}
    union all select indexname, indexdef from pg_indexes where schemaname = 'littoral'
    union all select conname, pg_get_constraintdef(oid) from pg_constraint where connamespace = 'littoral'::regnamespace
    union all select tgname, pg_get_triggerdef(oid) from pg_trigger where not tgisinternal
    order by 1, 2`,
  );
}

Deno.test("backup and restore", async (t) => {
  using folder = new Folder();
  const [first, second, bad] = ["first", "second", "bad"].map((name) => join(folder.path, name));
  await using site = await Site.open();
  const firm = await newFirm(site);
  const invoice = await firm.posted({}, [firm.line({ description: `"\\\n\t'; é 😀 \u2028` })]);
  const data = new Uint8Array(randomBytes(300_000));
  const resource = `party.party,${firm.party}`;
  const file = await site.admin.model("ir.attachment").make({ name: "scan", resource, data });
  await site.sql(
    "create table littoral.forgotten as select 0.1::float8 + 0.2 as sum, interval '-1 day 2 s' as span",
  );

  await t.step(
    "a database goes to the embedded one and back, and every table is equal",
    async () => {
      const [embedded, url] = [{ DATA_DIR: join(folder.path, "data") }, await newDatabase()];
      await on(site.url, backUp, first);
      same(statSync(first).mode & 0o077, 0);
      for (
        const [args, variables] of [[["restore", first], embedded], [["backup", second], embedded]]
      ) {
        const { code, out, err } = await cli(args, variables);
        same([code, err], [0, ""]);
        assert.match(out, /\d{4} rows/);
      }
      await on(url, restoreBackup, second);
      same(await contentsOf(url), await contentsOf(site.url));

      await using copy = new Site(url);
      const invoices = copy.serving(firm.clerk).model("invoice.invoice");
      same(await copy.serving(site.admin).model("ir.attachment").one(file, "data"), data);
      await refused(
        invoices.write([invoice], { comment: "Changed" }),
        /read-only|cannot be changed/,
      );
      const [next] = await invoices.copy([invoice], {});
      await invoices.post([next]);
      same(await invoices.one(next, "number"), "INV-0002");
      same((await copy.migrate()).changes, []);
    },
  );

  await t.step("it is of one moment, while the server goes on", async () => {
    const before = await contentsOf(site.url);
    const database = new Database({ url: site.url, prepare: false, poolSize: 1 });
    let late;
    await backUp(
      database,
      second,
      () => late ??= site.admin.model("res.group").make({ name: "Late" }),
    );
    await Promise.all([late, database.close()]);
    const url = await newDatabase();
    await on(url, restoreBackup, second);
    same(await contentsOf(url), before);
  });

  await t.step("a damaged file, a later one and a database in use are refused", async () => {
    const [url, packed] = [await newDatabase(), readFileSync(first)];
    const text = gunzipSync(packed).toString();
    const body = text.slice(0, text.lastIndexOf('{"sha256"'));
    const pack = (text) => gzipSync(text, { level: 1 });
    const sealed = (body) => pack(`${body}{"sha256":"${sha256(body)}"}\n`);
    for (
      const [content, message] of [
        [packed.subarray(0, packed.length >> 1), /not a whole backup/],
        [pack(text.replace("INV-0001", "INV-0007")), /digest/],
        [pack(body), /digest/],
        ["name,code\n", /not a whole backup/],
        ["", /not a whole backup/],
        [sealed(body.replace('"littoral_backup":1', '"littoral_backup":2')), /later Littoral/],
        [sealed(body.replace('"after":[', '"after":["select 1 / 0",')), /division by zero/],
      ]
    ) {
      writeFileSync(bad, content);
      await assert.rejects(on(url, restoreBackup, bad), message);
    }
    same(await direct(url, "select from pg_namespace where nspname = 'littoral'"), []);
    await assert.rejects(on(site.url, restoreBackup, first), /not empty/);
    await assert.rejects(on(url, backUp, join(folder.path, "none")), /not set up/);
    await assert.rejects(on(site.url, backUp, join(bad, "below")), /cannot be written/);
    assert(
      !existsSync(join(folder.path, "none")) && !existsSync(join(folder.path, "none.partial")),
    );
  });

  await t.step("a file of the first format is read as the manual describes it", async () => {
    const body = [
      {
        littoral_backup: 1,
        storage_format: 1,
        taken_at: "",
        rows: 1,
        before: ["create table littoral.t (a bytea, b date)"],
        tables: [{ name: "t", columns: [["a", "bytea"], ["b", "date"]] }],
        after: [],
      },
      { table: "t" },
      ["\\x41", null],
    ].map((line) => `${JSON.stringify(line)}\n`).join("");
    writeFileSync(bad, gzipSync(`${body}{"sha256":"${sha256(body)}"}\n`));
    const url = await newDatabase();
    await on(url, restoreBackup, bad);
    same(await direct(url, "select encode(a, 'escape') as a, b from littoral.t"), [{
      a: "A",
      b: null,
    }]);
  });

  await t.step("what was made by hand comes along, or is named if it cannot", async () => {
    const [old, url, bare] = [await newDatabase(), await newDatabase(), await newDatabase()];
    await direct(
      old,
      `create schema littoral;
      create table littoral.littoral_state as select 1 as format;
      create table public.account (id integer primary key);
      create function public.folded(text) returns text immutable language sql as 'select lower($1)';
      create table littoral.note (
        id serial primary key,
        account integer references public.account,
        body text default public.folded('Blank'),
        size integer generated always as (length(body)) stored);
      create index note_folded on littoral.note (public.folded(body));
      comment on index littoral.note_folded is 'By hand';
      create index note_size on littoral.note (size);
      insert into littoral.note (body) values ('One')`,
    );
    await on(old, backUp, second);
    const { code, out } = await cli(["restore", second], { DATABASE_URL: url });
    same(code, 0);
    same(
      [/note_account_fkey/, /CREATE INDEX note_folded/, /set default public.folded/, /note_size/]
        .map((statement) => statement.test(out)),
      [true, true, true, false],
    );
    await direct(url, "insert into littoral.note (body) values ('Second')");
    same(await direct(url, "select id, size from littoral.note order by id"), [
      { id: 1, size: 3 },
      { id: 2, size: 6 },
    ]);
    same((await direct(url, "select from pg_indexes where indexname = 'note_size'")).length, 1);

    await direct(
      old,
      "create type public.mood as enum (); alter table littoral.note add mood mood",
    );
    await on(old, backUp, second);
    await assert.rejects(on(bare, restoreBackup, second), /public.mood.*Create that first/);
  });

  await t.step("the first release's database is restored, and then migrates", async () => {
    const release = join(ROOT, "tests/releases/21b2f15");
    const [old, url] = [await newDatabase(), await newDatabase()];
    await direct(old, readFileSync(join(release, "database.sql"), "utf8"));
    await on(old, backUp, second);
    await on(url, restoreBackup, second);
    same(await contentsOf(url), await contentsOf(old));
    await using upgraded = new Site(url, await modulesOf(release));
    await upgraded.migrate();
    same((await upgraded.visitor.request("/health")).status, 200);
  });
});
