// deno-lint-ignore-file

import { type Data, Eval, menu, view, windowAction } from "littoral";
import "littoral/modules/library";

export const data: Data = [
  view("library.book", "shelf_list", { priority: 20 })`
    <tree><field name="title" expand="1"/><field name="author"/></tree>`,
  view("library.book", "shelf_form", { priority: 20 })`
    <form>
      <label name="title"/><field name="title"/>
      <field name="exemplaries" colspan="4"/>
      <button name="create_exemplaries"/>
    </form>`,
  windowAction("library.book", "act_shelf", {
    name: "Shelf",
    views: ["shelf_list", "shelf_form"],
    tabs: [{ name: "In print", domain: [["edition_stopped", "=", false]], count: true }, {
      name: "All",
    }],
  }),
  menu("menu_shelf", { parent: "library.menu_library", action: "act_shelf" }),
];

export const extension = view("library.book", "book_view_list", {
  inherit: "library.book_view_list",
})`
  <data>
    <xpath expr="/tree/field[@name='title']" position="after"><field name="page_count"/></xpath>
  </data>`;

export const relate = windowAction("library.book", "act_genre_books", {
  name: "Books",
  on: ["library.genre"],
  domain: [["genre", "in", Eval("active_ids")]],
});

import { extendModel } from "littoral";

export const Book = extendModel("library.book");

// When `editor` changes, change other fields.
Book.onChange("editor", ["editor"], async (book) => {
  const genres = await book.editor.genres;
  return genres.length === 1 ? { genre: genres[0] } : {};
});

// When `summary` changes, work out one field.
Book.onChangeWith("description", ["summary"], (book) => book.summary?.split(".")[0] ?? null);

Book.onChange("isbn", ["isbn", "exemplaries"], (book) => ({
  exemplaries: { add: [{ identifier: `${book.isbn}-1` }] },
}));
