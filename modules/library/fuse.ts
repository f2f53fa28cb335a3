import {
  Button,
  defineModel,
  defineWizard,
  type Env,
  Eval,
  fields,
  msg,
  type Row,
  sameValue,
  StateTransition,
  StateView,
  UserError,
} from "littoral";
import { moveResources } from "../ir/mod.ts";

const number_of_exemplaries = fields.integer("Number of exemplaries", { readonly: true });

export const SelectMain = defineModel("library.book.fuse.select_main", {
  string: "Main Book",
  kind: "form",
  fields: {
    main_book: fields.many2one("library.book", "Book to keep", {
      required: true,
      domain: [["id", "in", Eval("selected_books", [])]],
    }),
    selected_books: fields.many2many("library.book", "Books to fuse", { readonly: true }),
    number_of_exemplaries,
  },
});

export const Preview = defineModel("library.book.fuse.preview", {
  string: "Fused Book",
  kind: "form",
  fields: {
    final_book: fields.one2many("library.book", null, "Result", { readonly: true }),
    number_of_exemplaries,
  },
});

/** Makes one book of several entries for it. */
export const Fuse = defineWizard("library.book.fuse", {
  start: "check_authors",
  states: {
    check_authors: StateTransition(),
    select_main: StateView("library.book.fuse.select_main", "fuse_select_main_view_form", [
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Preview", "check_compatibility", { icon: "tryton-forward", default: true }),
    ]),
    check_compatibility: StateTransition(),
    preview: StateView("library.book.fuse.preview", "fuse_preview_view_form", [
      Button("Back", "select_main", { icon: "tryton-back" }),
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Fuse", "merge", { icon: "tryton-ok", default: true }),
    ]),
    merge: StateTransition(),
  },
});

type Book = Row<"library.book">;

const isEmpty = (value: unknown): boolean => value === null || value === "";

/** The main book's values with the gaps filled from the others, and the fields in which they differ. */
async function fusion(choice: Row<"library.book.fuse.select_main">, env: Env) {
  const main = await choice.main_book;
  const others = (await choice.selected_books).filter((book) => book.id !== main.id);
  const books = env.model("library.book");
  const stored = books.fields().filter((field) => field.isStored && field.name !== "title");
  const all = await books.read([main, ...others], stored.map((field) => field.name));
  const given = stored.map(({ name }) =>
    all.map((book) => book[name]).filter((value) => !isEmpty(value))
  );
  return {
    main,
    others,
    values: Object.fromEntries(stored.map(({ name }, at) => [name, given[at][0] ?? null])),
    conflicts: stored.filter((_, at) => given[at].some((value) => !sameValue(value, given[at][0]))),
  };
}

function requireOneAuthor(books: Book[]): void {
  if (!books.length) throw new UserError("Select the books to fuse first.");
  if (new Set(books.map((book) => book.author.id)).size > 1) {
    throw new UserError("Only books of one author can be fused.");
  }
}

function countExemplaries(books: Book[], env: Env): Promise<number> {
  return env.model("library.book.exemplary").count([["book", "in", books]]);
}

Fuse.transition("check_authors", async (wizard) => {
  requireOneAuthor(await wizard.records("library.book"));
  return "select_main";
});

Fuse.defaults("select_main", async (wizard, env) => {
  const books = await wizard.records("library.book");
  return {
    main_book: wizard.hasShown("select_main") ? wizard.form("select_main").main_book : books[0],
    selected_books: books,
    number_of_exemplaries: await countExemplaries(books, env),
  };
});

Fuse.transition("check_compatibility", async (wizard, env) => {
  const { main, others, conflicts } = await fusion(wizard.form("select_main"), env);
  if (conflicts.length) {
    const labels = conflicts.map((field) => field.string).join(", ");
    await env.warn(
      [main, others],
      msg("The books differ in: {fields}.", { fields: labels }),
      "Where the book to keep has a value, it keeps it.",
    );
  }
  return "preview";
});

Fuse.defaults("preview", async (wizard, env) => {
  const { main, others, values } = await fusion(wizard.form("select_main"), env);
  return {
    final_book: [{ ...values, title: main.title }],
    number_of_exemplaries: await countExemplaries([main, ...others], env),
  };
});

Fuse.transition("merge", async (wizard, env) => {
  const { main, others, values } = await fusion(wizard.form("select_main"), env);
  requireOneAuthor([main, ...others]);
  const exemplaries = await env.model("library.book.exemplary").search([["book", "in", others]]);
  await env.model("library.book").write([main], { ...values, exemplaries: [["add", exemplaries]] });
  await moveResources(env, others, main);
  await env.asCaller().model("library.book").delete(others);
  return "end";
});

Fuse.end(() => "reload");
