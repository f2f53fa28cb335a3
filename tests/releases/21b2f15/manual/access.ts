// deno-lint-ignore-file

import { access, type Data, Eval, group, rule } from "littoral";
import "littoral/modules/library";

export const rights: Data = [
  group("group_librarian", "Librarians"),

  // Everybody reads books, and librarians also change them.
  access("library.book", ["read"]),
  access("library.book", ["read", "write", "create", "delete"], { group: "group_librarian" }),

  // Only librarians see prices.
  access("library.book.exemplary", ["read", "write"], {
    group: "group_librarian",
    field: "acquisition_price",
  }),

  // Users change only the authors that they entered, but librarians change all.
  rule("library.author", "rule_own", {
    name: "Own authors",
    for: "default",
    modes: ["write", "delete"],
    domain: [["create_uid", "=", Eval("user_id")]],
  }),
  rule("library.author", "rule_all", { name: "All authors", for: ["group_librarian"], domain: [] }),
];
