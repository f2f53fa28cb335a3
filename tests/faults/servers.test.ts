import assert from "node:assert/strict";
import { refused } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { migrated } from "../support/hosts.ts";
import { shelf, today } from "../support/library.ts";
import { cli, Server, until } from "../support/process.ts";
import { Proxy } from "../support/proxy.ts";
import { randomness } from "../support/random.ts";
import { same } from "../support/same.ts";
import { migratedDatabase } from "../support/site.ts";
import { Writers } from "../support/writers.ts";

Deno.test("two servers on one database", async (t) => {
  const variables = { DATABASE_URL: await migratedDatabase() };
  await using proxy = await Proxy.open(variables.DATABASE_URL);
  await using doomed = await Server.start([], { DATABASE_URL: proxy.url, DATABASE_POOLER: "1" });
  await using other = await Server.start([], variables);
  const here = await doomed.visitor.login();
  const there = here.at(other.visitor.base);
  const { books, reader, exemplaries } = await shelf(here, 2);

  await t.step("of many writers on the same rows, each acknowledged one counts", async () => {
    await here.model("library.book").write(books, { page_count: 0 });
    const random = randomness();
    let saved = 0;
    await Promise.all(Array.from({ length: 10 }, async (_, at) => {
      const client = at % 2 ? here : there;
      while (saved < 25) {
        const seen = await client.model("library.book").read(books, ["page_count", "_timestamp"]);
        same(seen[0].page_count, seen[1].page_count);
        const _timestamp = Object.fromEntries(
          seen.map((book) => [`library.book,${book.id}`, book._timestamp]),
        );
        const pairs = (random(2) ? seen : seen.toReversed())
          .flatMap(({ id, page_count }) => [[id], { page_count: page_count + 1 }]);
        await client.withContext({ _timestamp }).model("library.book").write(...pairs).then(
          () => saved++,
          (failure) => assert(["ConcurrencyException", 503].includes(failure.kind), failure),
        );
      }
    }));
    same(await there.model("library.book").one(books[0], "page_count"), saved);
  });

  await t.step("a wizard's step dies whole with its server, and the other runs it", async () => {
    const { id, step } = await here.wizard("library.user.borrow", "library.user", [reader]);
    await step();
    const forms = { select_books: { user: reader, exemplaries, date: today() } };
    let isHeld = false;
    proxy.intercept = (sent) => {
      isHeld ||= sent.includes("commit\0");
      return isHeld ? "hang" : undefined;
    };
    const dying = step("borrow", forms).catch((error) => error);
    await until(() => isHeld);
    await doomed.stop("SIGKILL");
    assert(await dying instanceof TypeError);

    const loans = () => there.model("library.user").one(reader, "checkedout_books");
    const again = () => there.call("wizard.library.user.borrow.execute", id, forms, "borrow");
    same(await loans(), 0);
    await again();
    await refused(again(), /neither the start/);
    same(await loans(), exemplaries.length);
  });
});

Deno.test("writes go on while migrations change the tables that they use", async () => {
  const variables = await migrated({ DATABASE_URL: await newDatabase(), MODULES: "library" });
  await using server = await Server.start([], variables);
  const admin = await server.visitor.login();
  await using writers = await Writers.start(admin);
  for (const command of [["activate", "library_rent"], ["activate", "library_borrow"]]) {
    await writers.see(10);
    const { code, err } = await cli(["cli", ...command], variables);
    same(code, 0, err);
  }
  await writers.see(10);
  await writers.audit(variables.DATABASE_URL);
  const books = admin.model("library.book");
  same(await books.search_count([["available", "=", true]]), 2 * writers.count("saved"));
});
