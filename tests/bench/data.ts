import { direct, filledDatabase } from "../support/database.ts";
import { migrated } from "../support/hosts.ts";

export const BOOKS = 2000;
export const READERS = 8;

/** A migrated database with `scale` times 2,000 books, 4,000 exemplaries and 200 authors. */
export async function library(scale = 1): Promise<string> {
  const url = await filledDatabase("bench", (DATABASE_URL) => migrated({ DATABASE_URL }));
  const fill = (table, columns, values, count) =>
    direct(
      url,
      `insert into littoral."${table}" (create_date, ${columns})
      select now(), ${values} from generate_series(1, ${count}) n`,
    );
  await fill("library_genre", "name", "'Genre ' || n", 10);
  await fill("library_editor", "name, creation_date", "'Editor ' || n, '1900-01-01'", 10);
  await fill("library_editor-library_genre", "editor, genre", "n, n", 10);
  await fill("library_author", "name", "'Author ' || n", 200 * scale);
  await fill(
    "library_book",
    "title, author, editor, genre, page_count, publishing_date, isbn",
    `'Book ' || n, 1 + n % ${
      200 * scale
    }, 1 + n % 10, 1 + n % 10, 100, '2000-01-01', '9780306406157'`,
    BOOKS * scale,
  );
  await fill(
    "library_book_exemplary",
    "book, identifier, acquisition_date",
    "(n + 1) / 2, 'X' || n, date '2020-01-01' + n % 2",
    2 * BOOKS * scale,
  );
  await fill("library_user", "name", "'Reader ' || n", READERS);
  // Every fifth exemplary is on loan.
  await fill(
    "library_user_checkout",
    `"user", exemplary, date`,
    "1, n * 5, '2024-01-01'",
    800 * scale,
  );
  await direct(url, "vacuum analyze");
  return url;
}
