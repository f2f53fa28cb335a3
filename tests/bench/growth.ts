import { library } from "./data.ts";
import { figure, heading, timed, whole } from "./report.ts";
import { Subject } from "./subject.ts";
import { form, page } from "./workloads.ts";

const READS = {
  "read by id": (caller, turn) => form(caller, 1 + turn),
  "page by title": (caller, turn) =>
    page(caller, [["title", ">=", `Book ${1 + turn % 8}`]], [["title", "ASC"]]),
};

export async function size(): Promise<void> {
  heading("One caller's median time at 1, 10 and 100 times the data");
  const times = new Map(Object.keys(READS).map((name) => [name, []]));
  for (const scale of [1, 10, 100]) {
    await using product = await Subject.product({ DATABASE_URL: await library(scale) });
    using caller = await product.caller();
    for (const [name, read] of Object.entries(READS)) {
      await timed(500, (turn) => read(caller, turn));
      times.get(name).push(await timed(500, (turn) => read(caller, turn)));
    }
  }
  for (const [name, each] of times) {
    const text = `${each.map((time) => time.toFixed(2)).join(", ")} ms`;
    figure(name, text, "within twice the first", Math.max(...each) <= 2 * each[0]);
  }
}

const several = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1));
const title = () => crypto.randomUUID();
const books = (method, caller, ...params) =>
  caller.send(`model.library.book.${method}`, ...params, {});

const BULK = {
  create: (caller, count) =>
    books(
      "create",
      caller,
      several(count, () => ({ title: title(), author: 1, editor: 1, genre: 1 })),
    ),
  import: (caller, count) =>
    books(
      "import_data",
      caller,
      ["title", "author", "editor"],
      several(count, (at) => [title(), `Author ${1 + at % 200}`, "Editor 1"]),
    ),
  export: (caller, count) =>
    books("export_data", caller, several(count, (id) => id), [
      "title",
      "author/name",
      "exemplaries/identifier",
    ]),
  "on_change over lines": (caller, count) =>
    caller.send("model.library.author.on_change_books", {
      id: 1,
      books: several(count, (at) => at % 2 ? { id: at } : { id: -at, genre: 2 }),
    }, {}),
};

export async function bulk(): Promise<void> {
  heading("One call on 200, 2,000 and 20,000 records: the median of three");
  await using product = await Subject.product({ DATABASE_URL: await library(10) });
  using caller = await product.caller();
  for (const [name, work] of Object.entries(BULK)) {
    await work(caller, 2000);
    const times = [];
    for (const count of [200, 2000, 20_000]) times.push(await timed(3, () => work(caller, count)));
    const isLinear = times[1] <= 15 * times[0] && times[2] <= 15 * times[1];
    figure(name, `${times.map(whole).join(", ")} ms`, "at most 15 times a step", isLinear);
  }
}
