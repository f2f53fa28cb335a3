import assert from "node:assert/strict";
import { UserError, UserWarning, ValidationError } from "littoral";
import { CreateExemplaries, Fuse, library } from "../../modules/library/mod.ts";
import { startApp } from "../support/app.ts";
import { day, today } from "../support/library.ts";
import { same } from "../support/same.ts";

Deno.test("library", async (t) => {
  await using app = await startApp([library]);
  const { admin } = app;
  const [books, authors] = [admin.model("library.book"), admin.model("library.author")];
  const [poetry, travel] = await admin.model("library.genre").create([
    { name: "Poetry" },
    { name: "Travel" },
  ]);
  const [small, large] = await admin.model("library.editor").create([
    { name: "Small", genres: [["add", [poetry]]] },
    { name: "Large", genres: [["add", [poetry, travel]]] },
  ]);
  const author = await authors.create({ name: "Ines Marl" });

  await t.step("a book's form follows its editor and its summary", async () => {
    const book = await books.form();
    await book.set({ title: "Tides", author, editor: large, genre: travel });
    await book.set({ editor: small, summary: "About the sea. And more." });
    same([book.values.genre, book.values.description], [poetry, "About the sea"]);
    await book.set({ isbn: "9780000000001" });
    await assert.rejects(book.save(), ValidationError);
    await book.set({ isbn: "9780000000002" });
    same(await books.get(await book.save(), ["genre.name"]), {
      id: book.id,
      genre: { id: poetry, name: "Poetry" },
    });
  });

  await t.step("an author's form follows the dates and the books", async () => {
    const form = await authors.form();
    await form.set({ name: "Old", birth_date: "1900-06-01", death_date: day("1950-05-31") });
    same(form.values.birth_date, day("1900-06-01"));
    await assert.rejects(form.set({ birth_date: "1900-02-31" }), /1900-02-31 does not exist/);
    same(form.values.age, 49);
    await form.set({ birth_date: null });
    same([form.values.death_date, form.values.age], [null, null]);
    const book = await form.add("books", { title: "Roads", editor: small });
    await book.add("exemplaries", { identifier: "R1" });
    same([form.values.number_of_books, form.values.genres], [1, [poetry]]);
    same(book.values.number_of_exemplaries, 1);
    const saved = await authors.get(await form.save(), ["books.exemplaries.acquisition_date"]);
    same(saved.books[0].exemplaries[0].acquisition_date, today());
  });

  await t.step("a copy gets a free title, and no exemplaries", async () => {
    const [roads] = await books.search([["title", "=", "Roads"]]);
    const copies = [await books.copy(roads.id), await books.copy(roads.id)];
    const found = await books.search([["id", "in", copies]], { fields: ["title", "exemplaries"] });
    same(new Set(found.map(({ title }) => title)).size, 2);
    same(found.flatMap(({ exemplaries }) => exemplaries), []);
  });

  await t.step("exemplaries are made in a row, but not for a future day", async () => {
    const book = await books.create({ title: "Capes", author, editor: large });
    const wizard = await admin.wizard(CreateExemplaries, "library.book", book);
    const form = wizard.form("parameters");
    await form.set({ number_of_exemplaries: 2, identifier_start: "C", acquisition_date: today(1) });
    await assert.rejects(wizard.press("create_exemplaries"), UserError);
    await form.set({ acquisition_date: today() });
    await wizard.press("create_exemplaries");
    same(wizard.actions[0].action.res_model, "library.book.exemplary");
    const { exemplaries } = await books.get(book, ["exemplaries.rec_name"]);
    same(exemplaries.map(({ rec_name }) => rec_name), ["Capes: C1", "Capes: C2"]);
  });

  await t.step("fusing warns of differences, fills gaps and moves exemplaries", async () => {
    const exemplaries = [["create", [{ identifier: "F1" }]]];
    const pair = await books.create([
      { title: "Fog", author, editor: large, page_count: 10 },
      { title: "The Fog", author, editor: large, page_count: 12, genre: travel, exemplaries },
    ]);
    const wizard = await admin.wizard(Fuse, "library.book", pair);
    const warning = await wizard.press("check_compatibility").catch((error) => error);
    assert(warning instanceof UserWarning);
    await admin.accept(warning);
    await wizard.press("check_compatibility");
    const [result] = await wizard.form("preview").lines("final_book");
    same([result.values.page_count, result.values.genre], [10, travel]);
    await wizard.press("merge");
    same([wizard.state, wizard.keyword], [null, "reload"]);
    same(await books.search([["id", "in", pair]], { fields: ["genre", "number_of_exemplaries"] }), [
      { id: pair[0], genre: travel, number_of_exemplaries: 1 },
    ]);
  });
});
