// deno-lint-ignore-file

import assert from "node:assert/strict";
import { Borrow, libraryBorrow } from "littoral/modules/library_borrow";
import { startApp } from "littoral/testing";

Deno.test("a borrowed book is counted", async () => {
  await using app = await startApp([libraryBorrow], { demo: true });
  const desk = await app.newUser();
  const user = await desk.model("library.user").create({ name: "Pia" });
  const [book] = await desk.model("library.book").search([["is_available", "=", true]]);

  const wizard = await desk.wizard(Borrow, "library.book", book.id);
  await wizard.form("select_books").set({ user });
  await wizard.press("borrow");

  const { checkedout_books } = await desk.model("library.user").get(user, ["checkedout_books"]);
  assert.equal(checkedout_books, 1);
});
