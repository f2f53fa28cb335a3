// The least that a server can do for each of the library's workloads: one statement.
import { guarded, integer, serveFloor, stampOf, text } from "./floor-server.ts";

const IS_AVAILABLE = `exists (
  select from library_book_exemplary x where x.book = b.id and not exists (
    select from library_user_checkout c where c.exemplary = x.id and c.return_date is null))`;

const LIST = `
  select b.id, b.title, b.isbn, b.publishing_date::text, ${IS_AVAILABLE}, ${stampOf("b")},
    a.id, a.name, e.id, e.name, g.id, g.name
  from library_book b
  left join library_author a on a.id = b.author
  left join library_editor e on e.id = b.editor
  left join library_genre g on g.id = b.genre
  where b.title ilike $1 order by b.id limit 80`;

const FORM = `
  select b.title, b.isbn, b.summary, ${IS_AVAILABLE}, ${stampOf("b")}, a.id, a.name, e.id, e.name,
    array_to_json(array(select id from library_book_exemplary where book = b.id))
  from library_book b
  left join library_author a on a.id = b.author
  left join library_editor e on e.id = b.editor
  where b.id = $1`;

const GENRES = `
  select g.id, g.name from "library_editor-library_genre" l
  join library_genre g on g.id = l.genre where l.editor = $1`;

const WRITE = `
  update library_book
  set page_count = $2, publishing_date = $3::date, write_uid = $4, write_date = now() where id = $1`;

const dateOf = (iso) =>
  iso &&
  { __class__: "date", year: +iso.slice(0, 4), month: +iso.slice(5, 7), day: +iso.slice(8) };

serveFloor({
  async "model.library.book.search_read"(user, [[, , pattern]]) {
    return (await guarded(user, LIST, text(pattern))).map((row) => ({
      id: row[0],
      title: row[1],
      isbn: row[2],
      publishing_date: dateOf(row[3]),
      is_available: row[4],
      _timestamp: row[5],
      "author.": { id: row[6], rec_name: row[7] },
      "editor.": { id: row[8], rec_name: row[9] },
      "genre.": row[10] && { id: row[10], rec_name: row[11] },
    }));
  },

  async "model.library.book.read"(user, [id]) {
    const [row] = await guarded(user, FORM, integer(id));
    return [{
      id,
      title: row[0],
      isbn: row[1],
      summary: row[2],
      is_available: row[3],
      _timestamp: row[4],
      "author.": { id: row[5], rec_name: row[6] },
      "editor.": { id: row[7], rec_name: row[8] },
      exemplaries: row[9].sort((a, b) => a - b),
      number_of_exemplaries: row[9].length,
    }];
  },

  async "model.library.book.on_change_editor"(user, { editor }) {
    const genres = await guarded(user, GENRES, integer(editor));
    return genres.length === 1 ? { genre: genres[0][0], "genre.": { rec_name: genres[0][1] } } : {};
  },

  async "model.library.book.write"(user, [id], { page_count, publishing_date }) {
    const date = text(`${publishing_date.year}-${publishing_date.month}-${publishing_date.day}`);
    await guarded(user, WRITE, integer(id), integer(page_count), date, integer(user));
    return null;
  },
});
