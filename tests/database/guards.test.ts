// Rights hold for what a call reaches indirectly: dependants, links, lines, copies and forms.
import assert from "node:assert/strict";
import { Decimal, Temporal } from "littoral";
import { modules } from "../../modules/mod.ts";
import { refused } from "../support/client.ts";
import { borrow, shelf } from "../support/library.ts";
import { problem, restOf } from "../support/rest.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { shop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

suite("guards", [...modules, shop], async (define, site) => {
  const { admin } = site;
  const clerk = await admin.newUser();
  const [authors, books, parties] = ["library.author", "library.book", "party.party"]
    .map((name) => clerk.model(name));
  const make = (model, values = {}) => admin.model(model).make(values);
  const stored = (model, id, name) => admin.model(model).one(id, name);
  const count = async (model, ids) =>
    (await site.sql(`select from littoral."${model.replaceAll(".", "_")}" where id in (${ids})`))
      .length;
  const test = (title, run) =>
    define(title, async () => {
      await using restrict = new Restrictions(admin);
      await run(restrict);
    });

  test("a cascade takes the right to delete each dependant, at any depth", async (restrict) => {
    const { author, books: [book], exemplaries } = await shelf(admin);
    for (
      const [forbid, message] of [
        [() => restrict.model("library.book", "rwc"), /may not delete records of "Book"/],
        [() => restrict.model("library.book.exemplary", "r"), /may not delete .* "Exemplary"/],
        [() => restrict.rule("library.book", [["id", "!=", book]]), /rule .* delete .* "Book"/],
        [() => restrict.rule("library.book.exemplary", [["id", "=", 0]], "d"), /"Exemplary"/],
      ]
    ) {
      await forbid();
      assert.match((await refused(authors.delete([author]), message)).message, /They depend on/);
      await problem(restOf(clerk).delete(`model/library.author/${author}`), 403, message);
      await restrict.lift();
    }
    same(await count("library.book.exemplary", exemplaries), 2);
    await authors.delete([author]);
    same(await count("library.book.exemplary", exemplaries), 0);
  });

  test("a model that has no dependant there does not stand in the way", async (restrict) => {
    const author = await make("library.author", { name: "Unpublished" });
    await restrict.model("library.book", "");
    await authors.delete([author]);
    same(await count("library.author", author), 0);
  });

  test("emptying a link takes the right to write it", async (restrict) => {
    const category = await make("shop.category");
    const product = await make("shop.product", { name: "Rope", category });
    const remove = () => clerk.model("shop.category").delete([category]);
    for (
      const [forbid, message] of [
        [() => restrict.model("shop.product", "r"), /may not write records of "Product"/],
        [() => restrict.field("shop.product", "category", "r"), /write the field "Category"/],
        [() => restrict.rule("shop.product", [["id", "!=", product]]), /record rule/],
      ]
    ) {
      await forbid();
      await refused(remove(), message);
      await restrict.lift();
    }
    await remove();
    same(await stored("shop.product", product, "category"), null);
  });

  test("links, lines that follow their owner, and notes go with it", async (restrict) => {
    const party = await make("party.party", {
      addresses: [["create", [{ city: "Sandwick" }]]],
      categories: [["create", [{ name: "Growers" }]]],
    });
    const addresses = await stored("party.party", party, "addresses");
    const note = await make("ir.note", { resource: `party.party,${party}` });
    for (const model of ["party.address", "party.party-party.category", "ir.note"]) {
      await restrict.model(model, "");
    }
    await parties.delete([party]);
    same([await count("party.address", addresses), await count("ir.note", note)], [0, 0]);
  });

  test("a copy gives a guarded field its default, in its lines too", async (restrict) => {
    const order = await make("shop.order", {
      name: "Spring",
      discount: 30,
      lines: [["create", [{ label: "Seed", quantity: 8, price: new Decimal(2) }]]],
    });
    for (const granted of ["", "r", "w"]) {
      await restrict.field("shop.order", "discount", granted);
      await restrict.field("shop.line", "quantity", granted);
      const [copy] = await clerk.model("shop.order").copy([order]);
      await restrict.lift();
      const { name, discount, "lines.": [line] } = await admin.model("shop.order")
        .one(copy, "name", "discount", "lines.label", "lines.quantity");
      same([name, discount, line.label, line.quantity], ["Spring", null, "Seed", 1]);
    }
    await restrict.field("shop.line", "quantity", "r");
    await refused(clerk.model("shop.order").copy([order], { "lines.quantity": 3 }), /"Quantity"/);
  });

  test("a group is not deleted while it is all that shuts something", async (restrict) => {
    const groups = admin.model("res.group");
    const [first, second] = await groups.create([{ name: "Day" }, { name: "Night" }]);
    await restrict.model("library.user", "r", first);
    await restrict.model("library.user", "r", second);
    await refused(groups.delete([first, second]), /all that keeps library.user from/);
    await groups.delete([first]);
    await refused(groups.delete([second]), /all that keeps library.user from/);
    await refused(clerk.model("library.user").search([]), /may not read/);
    await restrict.lift();
    await restrict.field("library.book", "isbn", "r", second);
    await refused(groups.delete([second]), /library.book.isbn/);
  });

  test("a group goes with its rows on a model that stays shut without them", async (restrict) => {
    const group = await make("res.group", { name: "Schedulers" });
    await restrict.model("ir.cron", "r", group);
    await admin.model("res.group").delete([group]);
    await refused(clerk.model("ir.cron").search([]), /may not read/);
  });

  test("a link model's rules hold through the field", async (restrict) => {
    const [open, closed] = await admin.model("party.category")
      .create([{ name: "Open" }, { name: "Closed" }]);
    const member = await make("party.party", { categories: [["add", [open, closed]]] });
    const outsider = await make("party.party");
    await restrict.rule("party.party-party.category", [["category", "!=", closed]]);
    same(await parties.one(member, "categories"), [open]);
    same(await parties.search([["categories", "=", closed]]), []);
    same(await parties.export_data([member], ["categories/name"]), [["Open"]]);
    await refused(parties.write([outsider], { categories: [["add", [closed]]] }), /record rule/);
    await refused(parties.make({ categories: [["add", [closed]]] }), /record rule/);
    await refused(parties.import_data(["name", "categories"], [["Ina", "Closed"]]), /record rule/);
    await refused(parties.write([member], { categories: [["remove", [closed]]] }), /record rule/);
    const [copy] = await parties.copy([member]);
    await parties.write([member], { categories: [["set", []]] });
    await restrict.lift();
    same(await parties.one(member, "categories"), [closed]);
    same(await parties.one(copy, "categories"), [open]);
  });

  test("a link model's access rows hold through the field", async (restrict) => {
    const [held, other] = await admin.model("party.category")
      .create([{ name: "Held" }, { name: "Other" }]);
    const party = await make("party.party", { categories: [["add", [held]]] });
    await restrict.model("party.party-party.category", "r");
    await refused(parties.write([party], { categories: [["add", [other]]] }), /may not create/);
    await refused(parties.write([party], { categories: [["remove", [held]]] }), /may not delete/);
    await parties.write([party], { name: "Unchanged links", categories: [["add", [held]]] });
    await restrict.lift();
    await restrict.model("party.party-party.category", "");
    await refused(parties.read([party], ["categories"]), /may not read the field "Categories"/);
    await refused(parties.search([["categories", "=", held]]), /"Categories"/);
    assert(!("categories" in await parties.fields_get()));
  });

  test("field access on a many2many holds from its other end and between", async (restrict) => {
    const { editor, genre } = await shelf(admin);
    const other = await make("library.genre", { name: "Almanacs" });
    const link = "library.editor-library.genre";
    const links = await admin.model(link).search([["editor", "=", editor]]);
    await restrict.field("library.editor", "genres", "r");
    const genres = clerk.model("library.genre");
    for (
      const call of [
        () => genres.write([other], { editors: [["add", [editor]]] }),
        () => genres.write([genre], { editors: [["remove", [editor]]] }),
        () => genres.make({ name: "Atlases", editors: [["add", [editor]]] }),
        () => clerk.model(link).make({ editor, genre: other }),
        () => clerk.model(link).write(links, { genre: other }),
        () => clerk.model(link).delete(links),
      ]
    ) await refused(call(), /may not/);
    await genres.copy([genre], { name: "Annals" });
    same(await stored("library.editor", editor, "genres"), [genre]);
  });

  test("a list writes and deletes only its own lines, and may take another's", async () => {
    const { books: [mine, theirs] } = await shelf(admin, 2);
    const [line] = await books.one(theirs, "exemplaries");
    const change = (...exemplaries) => books.write([mine], { exemplaries });
    const renaming = ["write", [line], { identifier: "Moved" }];
    await refused(change(["delete", [line]]), /a line of another record/);
    await refused(change(renaming), /a line of another record/);
    await change(["remove", [line]]);
    same(await stored("library.book.exemplary", line, "book"), theirs);
    await change(["add", [line]], renaming);
    same(await admin.model("library.book.exemplary").one(line, "book", "identifier"), {
      book: mine,
      identifier: "Moved",
    });

    const category = await make("party.category", { name: "Unlinked" });
    const categories = [["delete", [category]]];
    await refused(parties.write([await make("party.party")], { categories }), /another record/);
  });

  test("on_change follows a link to a hidden record only if it is saved", async (restrict) => {
    const { editor, genre, books: [book] } = await shelf(admin);
    const { books: [other] } = await shelf(admin);
    for (
      const hide of [
        () => restrict.rule("library.editor", [["id", "!=", editor]]),
        () => restrict.model("library.editor", ""),
      ]
    ) {
      await hide();
      for (const form of [{ editor }, { id: other, editor }, { editor: { id: editor } }]) {
        await refused(books.on_change({ ...form, genre: null }, ["editor"]), /"Editor"/);
      }
      await refused(authors.on_change({ books: [{ id: -1, editor }] }, ["books"]), /"Editor"/);
      same((await books.on_change({ id: book, editor, genre: null }, ["editor"])).genre, genre);
      await restrict.lift();
    }
  });

  const fuse = async (ids) => {
    const { step } = await clerk.wizard("library.book.fuse", "library.book", ids);
    await step();
    await step("check_compatibility", { select_main: { main_book: ids[0] } });
    return () => step("merge");
  };

  test("a wizard with no groups is held to the rules at every step", async (restrict) => {
    const { books: both } = await shelf(admin, 2);
    const merge = await fuse(both);
    for (const modes of ["w", "d"]) {
      await restrict.rule("library.book", [["id", "!=", both[1]]], modes);
      await refused(merge(), /record rule/);
      await restrict.lift();
    }
    same(await count("library.book", both), 2);
    await merge();
    same(await count("library.book", both), 1);
  });

  test("the library's messages do not quote a hidden title", async (restrict) => {
    const { mark, books: both } = await shelf(admin, 2);
    await books.write([both[0]], { page_count: 1 }, [both[1]], { page_count: 2 });
    await restrict.field("library.book", "title", "");
    for (
      const { message } of [
        await refused(books.write(both, { isbn: "9780000000000" }), /ISBN/),
        await refused(fuse(both), /differ in: Pages/, "UserWarning"),
      ]
    ) assert(!message.includes(mark), message);
  });

  test("only an administrator's context steers the queue", async () => {
    const { reader, exemplaries } = await shelf(admin);
    await borrow(admin, reader, exemplaries);
    const loans = await admin.model("library.user.checkout").search([["user", "=", reader]]);
    const hour = Temporal.Duration.from({ hours: 1 });
    const context = { queue_name: "attic", queue_scheduled_at: hour, queue_lease: hour };
    const tasks = () =>
      site.sql("select name, state, lease_seconds from littoral.ir_queue order by id");
    await clerk.withContext(context).model("library.user.checkout").remind([loans[0]]);
    await restOf(clerk).post(`model/library.user.checkout/${loans[0]}/remind`, {}, {
      "x-tryton-context": JSON.stringify({ queue_name: "attic" }),
    });
    await admin.withContext(context).model("library.user.checkout").remind([loans[1]]);
    const usual = { name: "default", state: "done", lease_seconds: null };
    same(await tasks(), [usual, usual, { name: "attic", state: "pending", lease_seconds: 3600 }]);
  });

  test("a note or an attachment needs a record that exists", async () => {
    const { author } = await shelf(admin);
    for (const [model, values] of [["ir.note", {}], ["ir.attachment", { name: "a.txt" }]]) {
      const resources = clerk.model(model);
      const id = await resources.make({ resource: `library.author,${author}`, ...values });
      for (const resource of ["library.author,987654", "library.author,-1"]) {
        await refused(resources.make({ resource, ...values }), /does not exist/);
        await refused(resources.write([id], { resource }), /does not exist/);
      }
    }
  });
});
