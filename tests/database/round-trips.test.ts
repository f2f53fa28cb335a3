import assert from "node:assert/strict";
import { enqueue } from "littoral";
import { borrow, day, shelf, today } from "../support/library.ts";
import { Proxy } from "../support/proxy.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site } from "../support/site.ts";
import { tasks, tick } from "../support/tasks.ts";

const LIST = ["title", "author.name", "editor.name", "genre.name", "is_available", "_timestamp"];

/** Each takes a shelf of books. */
const CALLS = {
  list: (client, { mark }) =>
    client.model("library.book").search_read([["title", "ilike", `${mark}%`]], 0, 80, null, LIST),
  form: (client, { books }) =>
    client.model("library.book").read(books, [
      "exemplaries",
      "number_of_exemplaries",
      "latest_exemplary",
      "author.rec_name",
      "editor.rec_name",
    ]),
  on_change: (client, { books, editor }) =>
    client.model("library.book").on_change_editor({ id: books[0], editor, genre: null }),
  write: (client, { books }) =>
    client.model("library.book").write(books, {
      page_count: 9,
      publishing_date: day("2001-01-01"),
    }),
  borrow: (client, { reader, exemplaries }) => borrow(client, reader, exemplaries),
  getter: (client, { books }) =>
    client.model("library.book").read(books, ["author.age", "exemplaries.book.author.genres"]),
  lines: (client, { author, books }) =>
    client.model("library.author").on_change_books({
      id: author,
      books: books.map((id) => ({ id })),
    }),
  pairs: (client, { books }) =>
    client.model("library.book").write(
      ...books.flatMap((id, at) => [[id], { publishing_date: today(-at) }]),
    ),
  create: (client, { books }) => shelf(client, books.length),
  copy: (client, { author }) => client.model("library.author").copy([author]),
  delete: (client, { author }) => client.model("library.author").delete([author]),
};

Deno.test("however many terms an order has, few of them join", async () => {
  await using proxy = await Proxy.open(await migratedDatabase());
  await using site = await Site.open(undefined, { DATABASE_POOLER: "1" }, proxy.url);
  const books = site.admin.model("library.book.exemplary");
  const joins = async (terms) => {
    let sent = "";
    proxy.intercept = (text) => void (sent += text);
    await books.search([], 0, 1, Array(terms).fill(["rec_name", "ASC"]));
    return sent.split(" left join ").length - 1;
  };
  await joins(1);
  same([await joins(1), await joins(100)], [1, 6]);
});

for (const DATABASE_POOLER of ["0", "1"]) {
  Deno.test(`round trips, with DATABASE_POOLER=${DATABASE_POOLER}`, async (t) => {
    await using proxy = await Proxy.open(await migratedDatabase());
    await using site = await Site.open(
      undefined,
      { DATABASE_POOLER, DATABASE_POOL: "1" },
      proxy.url,
    );
    const measure = async (size) => {
      const books = await shelf(site.admin, size);
      const counts = {};
      for (const [name, call] of Object.entries(CALLS)) {
        counts[name] = await proxy.count(() => call(site.admin, books));
      }
      return counts;
    };
    await measure(1);
    const [few, many] = [await measure(2), await measure(80)];

    await t.step("the common calls keep to their budgets", () => {
      same([many.list, many.form, many.on_change], [1, 1, 1]);
      assert(many.write <= 2 && many.borrow <= 8, JSON.stringify(many));
    });

    await t.step("no count grows with the number of records", () => same(many, few));

    await t.step(
      "a plain loop over rows costs a query for each field, not for each row",
      async () => {
        const { author } = await shelf(site.admin, 50);
        const loop = async (env) => {
          for (const book of await env.model("library.book").search([["author", "=", author]])) {
            for (const exemplary of await book.exemplaries) {
              await exemplary.is_available, await exemplary.book.exemplaries;
              await (await exemplary.book).editor;
            }
          }
        };
        await site.run(loop);
        same(await proxy.count(() => site.run(loop)), 6);
      },
    );

    await t.step("no connection ever has two Syncs in flight", () => same(proxy.mostInFlight, 1));
  });
}

Deno.test("translations, history and the event log cost no round trip", async () => {
  await using proxy = await Proxy.open(await migratedDatabase());
  await using site = await Site.open(undefined, { DATABASE_POOL: "1" }, proxy.url);
  const clerk = await site.admin.newUser();
  const category = await site.admin.model("party.category").make({ name: "Friends" });
  const lines = { addresses: [["create", [{ city: "Ys" }]]], categories: [["add", [category]]] };
  const ids = await clerk.model("party.party").create(Array(20).fill({ name: "Ann", ...lines }));
  const [[_datetime]] = await clerk.model("party.party").history_revisions(ids);
  const list = (client) =>
    client.model("party.party").search_read(
      [["categories.name", "!=", "Foes"]],
      0,
      80,
      null,
      ["rec_name", "addresses.rec_name", "categories.rec_name"],
    );
  // A server's first call in a language loads its catalogue.
  const cost = async (call) => (await call(), await proxy.count(call));
  for (const language of ["en", "fr"]) {
    const [client, admin] = [clerk, site.admin].map((each) => each.withContext({ language }));
    same(
      [
        await cost(() => list(client)),
        await cost(() => list(client.withContext({ _datetime }))),
        await cost(() => client.model("party.party").history_revisions(ids)),
        await cost(() => client.model("party.party").write(ids, { name: "Bea" })),
        await cost(() => admin.model("party.category").write([category], { name: "Amis" })),
      ],
      [1, 1, 1, 2, 2],
      language,
    );
  }
});

Deno.test("a drain spends no round trip on claiming a task's successor", async () => {
  await using proxy = await Proxy.open(await migratedDatabase([tasks]));
  const variables = { QUEUE_WORKER: "1", QUEUE_CONCURRENCY: "1", DATABASE_POOL: "1" };
  await using site = await Site.open([tasks], variables, proxy.url);
  const cost = async (count) => {
    await site.run((env) =>
      Promise.all(Array.from({ length: count }, () => enqueue(env, tick, [])))
    );
    return await proxy.count(() => site.app.drain());
  };
  await cost(1);
  // Each writes a record, and commits.
  same(await cost(12) - await cost(2), 2 * 10);
});
