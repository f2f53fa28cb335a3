// deno-lint-ignore-file

import { connect, logIn, UserError, UserWarning } from "littoral/client";
import type { Borrow } from "littoral/modules/library_borrow";

const url = "http://localhost:8000/main";
const client = await logIn({ url }, "admin", "the password");

const books = client.model("library.book");
const [book] = await books.search([["is_available", "=", true]], {
  fields: ["title", "author.name"],
  order: [["title", "ASC"]],
  limit: 20,
});
console.log(book.title, book.author.name);
await books.write(book.id, { page_count: 212 });

connect({ url, token: "lit_…" }); // an API key
connect({ url, token: () => localStorage.getItem("jwt") ?? "" }); // asked anew for each call
connect({ url, session: client.session }); // an earlier login

const form = await books.form(); // or books.form(id)
await form.set({ title: "Tides", author: 1, editor: 2 });
console.log(form.values.genre);
await form.add("exemplaries", { identifier: "T1" });
await form.save();

const wizard = await client.wizard<typeof Borrow>("library.user.borrow", "library.book", book.id);
await wizard.form("select_books").set({ user: 1 });
await wizard.press("borrow");
console.log(wizard.state, wizard.actions); // null: it has ended

const { name, content } = await client.report("library.book", book.id);

try {
  await books.delete(book.id);
} catch (error) {
  if (error instanceof UserWarning && confirm(error.message)) {
    await client.accept(error);
    await books.delete(book.id);
  } else if (error instanceof UserError) alert(error.message);
  else throw error;
}
