import assert from "node:assert/strict";
import { Borrow, libraryBorrow, Return } from "../../modules/library_borrow/mod.ts";
import { startApp } from "../support/app.ts";
import { today } from "../support/library.ts";
import { same } from "../support/same.ts";

Deno.test("library_borrow", async (t) => {
  await using app = await startApp([libraryBorrow]);
  const desk = await app.newUser();
  const [books, users] = [desk.model("library.book"), desk.model("library.user")];
  const checkouts = desk.model("library.user.checkout");
  const user = await users.create({ name: "Pia Sorrel" });
  const book = await books.create({
    title: "Tides",
    author: await desk.model("library.author").create({ name: "Ines Marl" }),
    editor: await desk.model("library.editor").create({ name: "Small" }),
    exemplaries: [["create", [{ identifier: "T1" }]]],
  });
  const standing = async () => {
    const counts = await users.get(user, ["checkedout_books", "late_checkedout_books"]);
    const { is_available } = await books.get(book, ["is_available"]);
    return [is_available, counts.checkedout_books, counts.late_checkedout_books];
  };

  await t.step("a borrowed book is not available, and late from the 21st day", async () => {
    const wizard = await desk.wizard(Borrow, "library.book", book);
    await wizard.form("select_books").set({ user, date: today(-20) });
    await wizard.press("borrow");
    same(await standing(), [false, 1, 0]);
    await checkouts.write((await users.get(user, ["checkouts"])).checkouts, { date: today(-21) });
    same(await standing(), [false, 1, 1]);
  });

  await t.step("a reminder is counted, and leaves a note on the user", async () => {
    const [{ id }] = await checkouts.search();
    const checkout = await checkouts.form(id);
    await checkout.press("remind");
    same(checkout.values.reminder_count, 1);
    const [note] = await desk.model("ir.note").search([], { fields: ["message", "resource"] });
    same(note.resource, `library.user,${user}`);
    assert.match(note.message, /Tides: T1/);
  });

  await t.step("a returned book is available, and cannot be returned again", async () => {
    const wizard = await desk.wizard(Return, "library.user", user);
    const returned = wizard.form("select_checkouts").values.checkouts;
    await wizard.press("return_");
    same(await standing(), [true, 0, 0]);
    await assert.rejects(desk.wizard(Return, "library.user.checkout", returned), /already/);
  });
});
