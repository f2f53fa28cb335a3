// deno-lint-ignore-file

import type { Env } from "littoral";
import "littoral/modules/library";

function recentOrShort(env: Env) {
  return env.model("library.book").search([
    ["author.name", "ilike", "a%"],
    ["OR", ["publishing_date", ">", env.today().subtract({ years: 1 })], ["page_count", "<", 100]],
  ], { order: [["author", "ASC"], ["publishing_date", "DESC NULLS LAST"]], limit: 20 });
}

function boughtDearlyToday(env: Env) {
  return env.model("library.book").count([
    ["exemplaries", "where", [["acquisition_date", "=", env.today()], [
      "acquisition_price",
      ">",
      50,
    ]]],
  ]);
}

import { Eval, fields } from "littoral";

const genre = fields.many2one("library.genre", "Genre", {
  domain: [["editors", "=", Eval("editor")]],
  help: "One of the editor's genres.", // Shown with the refusal.
});
const pages = fields.integer("Pages", { domain: [["pages", ">", 0]] });
