import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import fs from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { Database } from "../../lib/db/database.ts";
import { SQLSTATE } from "../../lib/db/errors.ts";
import { raw, sql } from "../../lib/db/sql.ts";
import { transact, Transaction } from "../../lib/db/transaction.ts";
import { query, RequestReader, STARTUP, SYNC } from "../../lib/host/embedded-protocol.ts";
import { reachEmbedded } from "../../lib/host/embedded-reach.ts";
import { openEmbedded } from "../../lib/host/embedded.ts";
import { Folder } from "../support/folder.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";

async function ask(database: Database, statement) {
  const rows = await transact(database, { mode: "write" }, (each) => each.query(statement));
  return Array.from(rows, ([value]) => value);
}

const NOTES = sql`select text from public.notes order by 1`;

Deno.test("requests are whole, however their bytes arrive", () => {
  const parse = Buffer.from("P\0\0\0\x07SQX", "latin1");
  const sent = [STARTUP, query("select 1"), Buffer.concat([parse, parse, SYNC])];
  const bytes = Buffer.concat([...sent, parse]);
  for (let size = 1; size <= bytes.length; size++) {
    const [reader, read] = [new RequestReader(), []];
    for (let at = 0; at < bytes.length; at += size) {
      read.push(...reader.read(bytes.subarray(at, at + size)));
    }
    assert.deepEqual(read.map(({ bytes }) => bytes), sent);
  }
});

Deno.test("processes share the embedded database", async (t) => {
  using folder = new Folder();
  const directory = join(folder.path, "a folder whose path is too long for a socket ".repeat(3));
  const holder = await openEmbedded(directory, { isServer: true });
  const guest = await reachEmbedded(directory);
  const [here, there] = [new Database(holder.target), new Database(guest.target)];
  const note = fs.readFileSync(join(directory, "door"), "utf8");
  await ask(here, sql`create table public.notes (text text)`);

  await t.step("only who can read the note gets in", async () => {
    same(fs.statSync(join(directory, "door")).mode & 0o777, 0o600);
    const { port, knock } = JSON.parse(note);
    const socket = connect(port, "127.0.0.1");
    socket.write("0".repeat(knock.length));
    await once(socket.resume(), "close");
    same(socket.bytesRead, 0);
  });

  await t.step("transactions never mix", async () => {
    const count = sql`select count(*)::integer from public.notes`;
    const visit = (database) =>
      transact(database, { mode: "rollback" }, async (transaction) => {
        await transaction.query(sql`insert into public.notes values ('mine')`);
        await new Promise((wake) => setTimeout(wake, 2));
        return (await transaction.query(count))[0][0];
      });
    const seen = await Promise.all(
      Array.from({ length: 40 }, (_, at) => visit(at % 2 ? here : there)),
    );
    same(seen, Array(40).fill(1));
  });

  await t.step("what one sets, the other does not see", async () => {
    await ask(there, sql`set work_mem = '77MB'`);
    await ask(there, sql`create temporary table notes (text text)`);
    same(await ask(here, sql`select current_setting('work_mem') = '77MB'`), [false]);
    same(await ask(here, sql`select to_regclass('pg_temp.notes')`), [null]);
  });

  await t.step("a message of 64 MB goes there and back", async () => {
    const text = "0123456789abcdef".repeat(4 * 2 ** 20);
    assert((await ask(there, sql`select ${text}::text`))[0] === text);
  });

  await t.step("others wait for a process, and its death undoes its work", async () => {
    await using other = Server.spawn(
      [],
      { DATA_DIR: directory },
      "tests/support/embedded-guest.ts",
    );
    await other.printed(/written/);
    const hasty = new Database(holder.target, 1);
    await assert.rejects(ask(hasty, NOTES), { code: SQLSTATE.lockTimeout });
    const patient = ask(there, NOTES);
    await other.stop("SIGKILL");
    same([await patient, await ask(hasty, NOTES)], [[], []]);
    await hasty.close();
  });

  await t.step("a guest takes over from a server that stops, whatever note is left", async () => {
    await ask(there, sql`insert into public.notes values ('kept')`);
    await here.close();
    const open = new Transaction(there, { mode: "write" });
    await open.query(sql`insert into public.notes values ('cut short')`);
    await holder.close();
    fs.writeFileSync(join(directory, "door"), note);
    await assert.rejects(open.query(raw("select")), { name: "ConnectionError" });
    open.close();
    same(await ask(there, NOTES), ["kept"]);
    assert.notEqual(fs.readFileSync(join(directory, "door"), "utf8"), note);
  });

  await there.close();
  await guest.close();
  same(fs.readdirSync(directory).sort(), ["lock", "pglite"]);
});
