import { refused } from "../support/client.ts";
import { direct, newDatabase } from "../support/database.ts";
import { Postgres } from "../support/postgres.ts";
import { Server, sleep, until } from "../support/process.ts";
import { Proxy } from "../support/proxy.ts";
import { randomness } from "../support/random.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site } from "../support/site.ts";
import { writeAuthor, Writers } from "../support/writers.ts";

Deno.test("a server outlives its database's faults, and loses nothing", async (t) => {
  const postgres = await Postgres.start();
  await using _ = { [Symbol.asyncDispose]: () => postgres.remove() };
  const url = await newDatabase(postgres.url);
  await using proxy = await Proxy.open(url);
  await using server = await Server.start(["start"], {
    DATABASE_URL: proxy.url,
    STATEMENT_SECONDS: "2",
  });
  const admin = await server.visitor.login();
  const editor = await admin.model("library.editor").make({ name: "Editor" });
  const named = (name) => admin.model("library.author").search_count([["name", "=", name]]);
  const random = randomness();

  /** Breaks the connection that next sends this text. */
  function breakAt(text, fault) {
    proxy.intercept = (sent) => {
      if (!sent.includes(text)) return;
      proxy.intercept = () => {};
      return fault;
    };
  }

  await t.step("dead pooled connections are replaced without an error", async () => {
    await Promise.all(Array.from({ length: 8 }, () => named("")));
    await direct(
      url,
      "select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'littoral'",
    );
    await Promise.all(Array.from({ length: 8 }, () => writeAuthor(admin, editor, "After")));
    same(await named("After"), 8);
  });

  for (const fault of ["cut", "cut after", "hang"]) {
    await t.step(`a write that meets "${fault}" before its commit is run again, once`, async () => {
      breakAt("Second", fault);
      await writeAuthor(admin, editor, fault);
      same(await named(fault), 1);
    });
  }

  await t.step("the database crashes and comes back, three times", async () => {
    await using writers = await Writers.start(admin);
    for (let crash = 0; crash < 3; crash++) {
      await writers.see(10);
      await sleep(random(30));
      await postgres.stop();
      await writers.see(1, "refused");
      await postgres.start();
    }
    await writers.see(10);
    await writers.audit(url);
  });

  await t.step("connections are cut or left hanging at random", async () => {
    await using writers = await Writers.start(admin);
    let faults = 0;
    const kinds = [...Array(6).fill(["cut", "cut after"]).flat(), "hang"];
    proxy.intercept = () => random(15) ? undefined : kinds[faults++ % kinds.length];
    await writers.see(3, "in doubt");
    while (faults < 2 * kinds.length) await writers.see(1);
    proxy.intercept = () => {};
    await writers.see(10);
    await writers.audit(url);
  });

  await t.step("while the database is silent, callers get a 503", async () => {
    proxy.intercept = () => "hang";
    await refused(named(""), /cannot be reached/, 503);
    proxy.intercept = () => {};
    proxy.cutAll();
    // After failed tries to connect, the driver refuses calls until its back-off ends.
    const onlyUnavailable = (error) => same(error.kind, 503);
    await until(() => writeAuthor(admin, editor, "Again").catch(onlyUnavailable));
    same(await named("Again"), 1);
  });
});

Deno.test("a commit whose answer is lost is reported as such, and never run again", async () => {
  await using proxy = await Proxy.open(await migratedDatabase());
  // With no prepared statements, the proxy sees each statement's text.
  await using server = await Server.start(["start"], {
    DATABASE_URL: proxy.url,
    DATABASE_POOLER: "1",
  });
  const genres = (await server.visitor.login()).model("library.genre");
  for (const [fault, stored] of [["cut after", 1], ["cut", 0]]) {
    let isWriting = false;
    proxy.intercept = (sent) => {
      isWriting ||= sent.includes("Doubtful");
      return isWriting && sent.includes("commit\0") ? fault : undefined;
    };
    await refused(genres.make({ name: `Doubtful ${fault}` }), /may or may not have been saved/);
    proxy.intercept = () => {};
    same(await genres.search_count([["name", "=", `Doubtful ${fault}`]]), stored);
  }
});

Deno.test("an isolate that was frozen while it connected answers its next call", async () => {
  await using site = await Site.open();
  const { database } = site.app.engine;
  const [first, ...held] = await Promise.all([1, 2, 3].map(() => database.connect()));
  // This starts to open a fourth connection, and then gets the first.
  const waiting = database.connect();
  await sleep(0);
  first.release();
  held.push(await waiting);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10_500);
  const count = site.admin.model("library.genre").search_count([]);
  same(await count.finally(() => held.forEach((connection) => connection.release())), 0);
});
