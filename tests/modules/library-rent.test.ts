import assert from "node:assert/strict";
import { strFromU8, unzipSync } from "fflate";
import { libraryBorrow } from "../../modules/library_borrow/mod.ts";
import { libraryRent, Print } from "../../modules/library_rent/mod.ts";
import { startApp } from "../support/app.ts";
import { same } from "../support/same.ts";

const textOf = ({ content }) => strFromU8(unzipSync(content)["content.xml"]);

for (const modules of [[libraryRent], [libraryBorrow, libraryRent]]) {
  Deno.test(modules.map(({ name }) => name).join(" with "), async (t) => {
    await using app = await startApp(modules);
    const desk = await app.newUser();
    const [books, parties] = [desk.model("library.book"), desk.model("party.party")];
    const friend = await parties.create({ name: "Oren" });
    const origin = {
      author: await desk.model("library.author").create({ name: "Ines Marl" }),
      editor: await desk.model("library.editor").create({ name: "Small" }),
    };
    const book = await books.form();

    await t.step("a book is available until it has a renter, on its form too", async () => {
      same([book.values.renter, book.values.available], [null, true]);
      await book.set({ title: "Tides & <b>", ...origin, renter: friend });
      same(book.values.available, false);
      await book.save();
      same((await parties.get(friend, ["rented_books"])).rented_books, [book.id]);
      same(await books.count([["available", "=", true]]), 0);
      same("is_available" in book.values, modules.includes(libraryBorrow));
    });

    await t.step("a new book goes to the configured renter", async () => {
      await desk.model("library.configuration").write(1, { default_renter: friend });
      same((await books.form()).values.available, false);
      const id = await books.create({ title: "Capes", ...origin });
      same((await books.get(id, ["renter"])).renter, friend);
    });

    await t.step("the wizard prints the chosen books, and so does the list", async () => {
      const wizard = await desk.wizard(Print, "library.book", book.id);
      await wizard.press("print_");
      const [{ action, data }] = wizard.actions;
      const printouts = [
        await desk.report(action.report_name, data.ids),
        await desk.report("library.book.list", book.id),
      ];
      same(printouts.map(({ name }) => name.slice(-4)), [".odt", ".ods"]);
      for (const text of printouts.map(textOf)) {
        assert.match(text, /Tides &#38; &#60;b&#62;.*Oren/s);
        assert.doesNotMatch(text, /Capes/);
      }
    });
  });
}
