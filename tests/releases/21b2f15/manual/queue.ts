// deno-lint-ignore-file

import { enqueue, extendModel } from "littoral";
import { cron } from "littoral/modules/ir";
import "littoral/modules/library";

export const Book = extendModel("library.book");

const retire = Book.method("retire", (books, env, reason: string) => {
  return env.model("library.book").write(books, { edition_stopped: true, description: reason });
});

const retireOld = Book.job("retire_old", "Retire old books", async (env) => {
  const old = await env.model("library.book").search([
    ["publishing_date", "<", env.today().subtract({ years: 50 })],
  ]);
  await enqueue(env.withContext({ queue_batch: 100 }), retire, old, "Too old");
});

export const data = cron(retireOld, "cron_retire_old", { interval_type: "days", hour: 3 });
