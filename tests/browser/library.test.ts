import assert from "node:assert/strict";
import { PASSWORD } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { today } from "../support/library.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

Deno.test("a librarian's day", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
    MODULES: "library_borrow,library_rent",
  });
  await using screen = await Screen.open(server.visitor.base);
  const admin = await server.visitor.login();
  const find = async (model, name, ...names) => {
    const [{ id: _id, ...values }] = await admin.model(model).search_read(
      [["rec_name", "=", name]],
      0,
      1,
      null,
      names,
    );
    return values;
  };
  const step = screen.steps(t);

  await step("log in", () => screen.logIn());

  await step("create an author", async () => {
    await screen.menu("Library", "Authors");
    await screen.tool("new_");
    await screen.fill({
      name: "Wren Halloway",
      birth_date: String(today().subtract({ years: 40, days: 3 })),
    });
    same(await screen.field("age").inputValue(), "40");
    await screen.tool("save");
    same(await find("library.author", "Wren Halloway", "age"), { age: 40 });
  });

  await step("create a book, whose editor fills in the genre", async () => {
    await screen.menu("Library", "Books");
    await screen.tool("new_");
    await screen.fill({ title: "Marsh <b>Lights</b>" });
    await screen.pick("author", "Wren Hall");
    await screen.pick("editor", "Heron");
    same(await screen.field("genre").inputValue(), "Poetry");
    await screen.tool("save");
    await screen.press("Create Exemplaries");
    await screen.fill({ number_of_exemplaries: "2", identifier_start: "MARSH-" });
    await screen.shoot("wizard create exemplaries");
    await screen.press("Create");
    same((await screen.rows()).map((row) => row.split(" ")[0]), ["MARSH-1", "MARSH-2"]);
  });

  await step("borrow it a month ago", async () => {
    await screen.menu("Library", "Books");
    await screen.search("Marsh");
    await screen.select("Marsh <b>Lights</b>");
    await screen.choose("action", "Borrow");
    await screen.pick("user", "Milo");
    await screen.fill({ date: String(today(-30)) });
    await screen.shoot("wizard borrow");
    await screen.press("Borrow");
    same((await screen.rows()).length, 1);
    assert.match((await screen.rows())[0], /Milo Tarrant.*MARSH-1/);
  });

  await step("find the late users, and take the book back", async () => {
    await screen.menu("Library", "Late Users");
    same((await screen.rows()).map((row) => row.split(" ")[0]), ["Colm", "Esther", "Milo"]);
    await screen.select("Milo");
    await screen.choose("action", "Return");
    await screen.shoot("wizard return");
    await screen.press("Return");
    same(await find("library.user", "Milo Tarrant", "checkedout_books"), { checkedout_books: 0 });
  });

  await step("fuse two books, past the warning", async () => {
    await screen.menu("Library", "Books");
    await screen.select("The Glass Archipelago", "Tidal Lock");
    await screen.choose("action", "Fuse Books");
    await screen.shoot("wizard fuse");
    await screen.press("Preview");
    assert.match((await screen.takeProblems()).join(), /UserWarning.*differ in: ISBN/);
    await screen.shoot("wizard fuse warning");
    await screen.press("Yes");
    await screen.shoot("wizard fuse preview");
    await screen.press("Fuse");
    // The client quietly rereads the selection, the book that is gone too, before it reloads.
    assert(
      (await screen.takeProblems()).every((problem) => /read: .* does not exist/.test(problem)),
    );
    same(await screen.page.locator(".modal.in").count(), 0);
    const left = (await screen.rows()).filter((row) => /Archipelago|Tidal/.test(row));
    same(left.length, 1);
    same(await find("library.author", "Ifeoma Adeyemi-Clarke", "number_of_books"), {
      number_of_books: 1,
    });
  });

  await step("attach a file", async () => {
    await screen.menu("Library", "Books");
    await screen.openRow("The Salt Ledger");
    await screen.attach("review.txt", "Five stars");
    await screen.shoot("attachments");
    await screen.press("Close");
    const { data } = await find("ir.attachment", "review.txt", "data");
    same([
      new TextDecoder().decode(data),
      await screen.here.locator("button#attach .badge").innerText(),
    ], ["Five stars", "1"]);
  });

  await step("create a restricted user", async () => {
    await screen.menu("Administration", "Users");
    await screen.tool("new_");
    await screen.fill({ name: "Volunteer", login: "volunteer", password: PASSWORD });
    await screen.tool("save");
    await screen.menu("Administration", "Access", "Field Access");
    await screen.tool("new_");
    await screen.field("model").selectOption({ label: "Book (library.book)" });
    await screen.idle();
    await screen.field("field").selectOption({ label: "ISBN (isbn)" });
    await screen.field("perm_read").uncheck();
    await screen.tool("save");
    await screen.menu("Administration", "Access", "Model Access");
    for (const label of ["Book (library.book)", "Library User (library.user)"]) {
      await screen.tool("new_");
      await screen.field("model").selectOption({ label });
      await screen.field("perm_read").setChecked(label.startsWith("Book"));
      await screen.tool("save");
    }
  });

  await step("log in as that user", async () => {
    const [book] = await admin.model("library.book").search([["title", "=", "The Salt Ledger"]]);
    await admin.model("ir.note").make({ resource: `library.book,${book}`, message: "Signed copy" });
    await screen.userMenu("Logout");
    await screen.logIn("volunteer");
    await screen.menu("Library", "Books");
    assert.doesNotMatch(await screen.page.locator("#menu").innerText(), /Administration|Users/);
    await screen.openRow("The Salt Ledger");
    await screen.shoot("restricted form");
    await screen.tool("note");
    assert.match((await screen.rows())[0], /Signed copy/);
    await screen.press("Close");
    same(await screen.here.locator("button#note .badge").innerText(), "0/1");
    same([
      await screen.field("isbn").count(),
      await screen.field("title").isEditable(),
      await screen.here.locator("button#new_").isEnabled(),
    ], [0, false, false]);
  });
});
