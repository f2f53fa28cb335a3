import { defineModel, Eval, fields, If, unique, ValidationError } from "littoral";
import { freeName, NUMBERED } from "./free-names.ts";

export const Book = defineModel("library.book", {
  string: "Book",
  recName: "title",
  globalSearch: true,
  fields: {
    title: fields.char("Title", { required: true, index: true }),
    author: fields.many2one("library.author", "Author", { required: true, ondelete: "CASCADE" }),
    editor: fields.many2one("library.editor", "Editor", {
      required: true,
      domain: [If(Eval("publishing_date"), [["creation_date", "<=", Eval("publishing_date")]], [])],
      help: "An editor that was founded by the day of publication.",
    }),
    genre: fields.many2one("library.genre", "Genre", {
      ondelete: "RESTRICT",
      domain: [["editors", "=", Eval("editor")]],
      help: "One of the editor's genres.",
    }),
    isbn: fields.char("ISBN", { size: 13, help: "Thirteen digits, without dashes." }),
    publishing_date: fields.date("Published on"),
    description: fields.char("Description"),
    summary: fields.text("Summary"),
    cover: fields.binary("Cover"),
    page_count: fields.integer("Pages"),
    edition_stopped: fields.boolean("Out of print"),
    exemplaries: fields.one2many("library.book.exemplary", "book", "Exemplaries", { copy: false }),
    number_of_exemplaries: fields.computed(fields.integer("Number of exemplaries")),
    latest_exemplary: fields.computed(
      fields.many2one("library.book.exemplary", "Latest exemplary"),
    ),
  },
  constraints: {
    title_unique: unique(["author", "title"], "The author has a book with this title already."),
  },
});

Book.compute("number_of_exemplaries", { sql: (book) => book.exemplaries.count() });
Book.compute("latest_exemplary", {
  sql: (book) => book.exemplaries.highest((exemplary) => exemplary.acquisition_date),
});

Book.onChange("editor", ["editor", "genre"], async (book) => {
  const genres = await book.editor.genres;
  if (genres.some((genre) => genre.id === book.genre.id)) return;
  return { genre: genres.length === 1 ? genres[0] : null };
});

Book.onChangeWith(
  "description",
  ["description", "summary"],
  (book) => book.description || (book.summary?.split(".")[0] ?? ""),
);
Book.onChangeWith(
  "number_of_exemplaries",
  ["exemplaries"],
  async (book) => (await book.exemplaries).length,
);

/** The last digit that an ISBN-13 with these first twelve must have. */
export function isbnCheckDigit(digits: string): number {
  const sum = [...digits.slice(0, 12)].reduce(
    (sum, digit, at) => sum + Number(digit) * (at % 2 ? 3 : 1),
    0,
  );
  return (10 - sum % 10) % 10;
}

Book.validate(["isbn"], (books) => {
  for (const { isbn } of books) {
    if (!isbn || /^\d{13}$/.test(isbn) && isbnCheckDigit(isbn) === Number(isbn[12])) continue;
    throw new ValidationError(
      "The ISBN is not a valid ISBN-13.",
      "Check its thirteen digits.",
    );
  }
});

Book.override("copy", async (next, copies, env) => {
  const authors = copies.map(({ original, values }) => values.author ?? original.author);
  const rivals = await env.model("library.book").search([
    ["author", "in", authors],
    ["title", "like", NUMBERED],
  ]);
  const taken = new Set(rivals.map((book) => book.title));
  return await next(copies.map(({ original, values }) => {
    const changesAuthor = (values.author ?? original.author.id) !== original.author.id;
    return {
      original,
      values: changesAuthor ? values : { title: freeName(original.title, taken), ...values },
    };
  }));
});

Book.button("create_exemplaries", {
  string: "Create Exemplaries",
  icon: "tryton-add",
  action: "act_create_exemplaries",
});
