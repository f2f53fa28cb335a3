import { BOOKS, READERS } from "./data.ts";

const BOTH = ["title", "isbn", "is_available", "author.rec_name", "editor.rec_name", "_timestamp"];
const LIST = [...BOTH, "publishing_date", "genre.rec_name"];
const FORM = [...BOTH, "summary", "exemplaries", "number_of_exemplaries"];

export const date = (year, month, day) => ({ __class__: "date", year, month, day });
const bookOf = (turn) => 1 + turn * 7919 % BOOKS;

export const page = (caller, domain, order) =>
  caller.send("model.library.book.search_read", domain, 0, 80, order, LIST, {});

export const form = (caller, id) => caller.send("model.library.book.read", [id], FORM, {});

/** The calls that the floor answers too. Each takes a caller and the number of its turn. */
export const WORKLOADS = {
  list: (caller, turn) => page(caller, [["title", "ilike", `%${1 + turn % 9}%`]], [["id", "ASC"]]),
  form: (caller, turn) => form(caller, bookOf(turn)),
  on_change: (caller, turn) =>
    caller.send(
      "model.library.book.on_change_editor",
      { id: -1, editor: 1 + turn % 10, genre: null },
      {},
    ),
  write: (caller, turn) =>
    caller.send("model.library.book.write", [bookOf(turn)], {
      page_count: turn % 1000,
      publishing_date: date(2001, 1, 1 + turn % 28),
    }, {}),
};

/** How many exemplaries are on the shelf at first. */
export const LENDABLE = 2 * BOOKS * 4 / 5;

/** Lends the exemplary of that turn. */
export async function borrow(caller, turn) {
  const user = 1 + turn % READERS;
  const context = { active_model: "library.user", active_id: user, active_ids: [user] };
  const call = (method, ...params) =>
    caller.call(`wizard.library.user.borrow.${method}`, ...params, context);
  const exemplaries = [turn + Math.floor(turn / 4) + 1];
  const [id, start] = await call("create");
  await call("execute", id, {}, start);
  await call("execute", id, { [start]: { user, exemplaries, date: date(2024, 1, 1) } }, "borrow");
  await call("delete", id);
}
