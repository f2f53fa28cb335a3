// Compiled, never run. The compiler fails on an expected error that does not come.
import {
  Button,
  calendar,
  Decimal,
  defineModel,
  defineModule,
  defineWizard,
  type Domain,
  type Env,
  exclude,
  extendModel,
  extendReport,
  extendWizard,
  type FieldName,
  fields,
  graph,
  type ModelName,
  type Order,
  type Records,
  reportAction,
  route,
  StateTransition,
  StateView,
  unique,
  view,
  windowAction,
  wizardNamed,
} from "littoral";
import { library } from "../../modules/library/mod.ts";
import { res } from "../../modules/res/mod.ts";

const Review = defineModel("review.review", {
  string: "Review",
  fields: {
    book: fields.many2one("library.book", "Book", { required: true }),
    stars: fields.integer("Stars"),
    mood: fields.selection([["glad", "Glad"], ["sad", "Sad"]], "Mood"),
    about: fields.reference("About", { selection: [["res.user", "User"]] }),
    notes: fields.dict("review.key", "Notes"),
    length: fields.computed(fields.integer("Length")),
  },
});
const Book = extendModel("library.book", {
  fields: { reviews: fields.one2many("review.review", "book", "Reviews") },
});
const Key = defineModel("review.key", { string: "Key", fields: fields.dictKeys });
const models = [Review, Book, Key];

declare module "littoral" {
  interface Declarations {
    review: typeof models[number];
  }
}

defineModule({ name: "review", depends: [library], models });
// @ts-expect-error: it uses library.book without depending on library
defineModule({ name: "review", depends: [res], models });
const Stray = defineModel("review.stray", {
  string: "Stray",
  fields: { book: fields.many2one("library.bok", "Book") },
});
// @ts-expect-error: a relation to a model that nobody declares
defineModule({ name: "stray", depends: [library], models: [Stray] });
// @ts-expect-error: a model that others point at is left out
defineModule({ name: "review", depends: [library], models: [Book] });

// @ts-expect-error: no such attribute
fields.char("Name", { requierd: true });
// @ts-expect-error: a default of another type
fields.integer("Stars", { default: "3" });
// @ts-expect-error: the name is no field
defineModel("review.a", { string: "A", recName: "titel", fields: { title: fields.char("Title") } });
defineModel("review.b", {
  string: "B",
  fields: { title: fields.char("Title") },
  // @ts-expect-error: a constraint on no field
  constraints: { once: unique(["titel"], "") },
});

export async function records(env: Env): Promise<void> {
  const [book] = await env.model("library.book").search([
    ["title", "=", "A"],
    ["author.name", "ilike", "B%"],
  ]);
  const [review] = await book.reviews;
  const _right: [string, number | null, "glad" | "sad" | null, Decimal | null] = [
    (await (await review.book).author).name,
    review.stars,
    review.mood,
    (await book.exemplaries)[0].acquisition_price,
  ];
  await env.model("review.review").create([{ book, stars: 5, mood: "glad" }]);
  const _stars: (number | null)[] = (await review.book.reviews).map(({ stars }) => stars);

  // @ts-expect-error: no such model
  env.model("library.bok");
  // @ts-expect-error: no such field
  book.titel;
  // @ts-expect-error: library_borrow is not a dependency
  book.is_available;
  // @ts-expect-error: nor are its models there
  env.model("library.user");
  // @ts-expect-error: it may be empty
  review.stars.toFixed();
  // @ts-expect-error: a relation must be awaited
  book.author.name;
  // @ts-expect-error: a value of another type
  await env.model("library.book").write([book], { page_count: "many" });
  // @ts-expect-error: a required field cannot be emptied
  await env.model("library.book").write([book], { title: null });
  // @ts-expect-error: not one of the choices
  await env.model("review.review").write([review], { mood: "bored" });
  // @ts-expect-error: a row of another model
  await env.model("review.review").write([review], { book: review });
  // @ts-expect-error: a computed field without a setter
  await env.model("review.review").write([review], { length: 3 });
  // @ts-expect-error: a slip inside the lines
  await env.model("library.book").write([book], { reviews: [["create", [{ star: 1 }]]] });
  // @ts-expect-error: a domain on no field
  await env.model("library.book").search([["titel", "=", "A"]]);
  // @ts-expect-error: an operand of another type
  await env.model("library.book").search([["page_count", ">", new Decimal(3)]]);
  // @ts-expect-error: an order on no field
  await env.model("library.book").search([], { order: [["titel", "ASC"]] });

  const rate = Review.method("rate", (reviews, _env, stars: number) => reviews.length * stars);
  const _total: number = await env.call(rate, [review], 5);
  // @ts-expect-error: an argument of another type
  await env.call(rate, [review], "5");
  // @ts-expect-error: rows of another model
  await env.call(rate, [book], 5);
}

export async function paths(
  env: Env,
  name: string,
  given: Domain<"library.book">,
  order: Order<"library.book">,
): Promise<void> {
  const books = env.model("library.book");
  await books.search([["author.books.editor.name", "=", "A"], ["create_uid.rec_name", "=", "A"]]);
  await books.search([[`author.${name}`, "=", 1], [`author.books.x_${name}`, "=", 1]]);
  await books.search([[`author.${name}.name`, "=", 1]], { order: [[`author.${name}`, null]] });
  await books.search(given, { order, limit: 1 });
  await books.search(name ? given : undefined, { order: name ? order : undefined });
  await books.search(["OR", given, [...given, ["author.name", "=", "A"]], name ? [] : given]);
  await books.search([...name ? [["author.name", "=", name] as const] : [], ...given]);
  await books.search([["title", "in", ["author.nme", "=", "A"]]]);
  await books.count([["reviews", "where", [["author.stars", "=", 1]]]]);
  await books.count(JSON.parse(name));
  await books.count([["reviews.about.name", "=", "A", "res.user"], ["reviews.notes.tone", "=", 1]]);
  await Promise.all([given].map(books.count));

  // @ts-expect-error: the second step is no field
  await books.search([["author.nme", "=", "A"]]);
  // @ts-expect-error: nor the fourth
  await books.find([["author.books.editor.nme", "=", "A"]]);
  // @ts-expect-error: nor one on the way
  await books.find([[`author.boks.${name}`, "=", "A"]]);
  // @ts-expect-error: deep in the domain
  await books.count([["title", "=", "A"], ["OR", given, [["reviews.star", "=", 1]]]]);
  // @ts-expect-error: after other clauses
  books.select([...given, ["author.nme", "=", "A"]]);
  // @ts-expect-error: in one of two domains
  await books.count(name ? [] : [["author.nme", "=", name]]);
  // @ts-expect-error: in an order
  await books.search([], { order: [["title", "ASC"], ["author.nme", "ASC"]] });
  // @ts-expect-error: in the order of find
  await books.find([], [["author.nme", "ASC"]]);
}

export async function genericPaths<
  N extends ModelName,
  D extends Domain<"library.book">,
  K extends FieldName<"library.author">,
>(records: Records<N>, any: Domain<N>, order: Order<N>, env: Env, some: D, key: K): Promise<void> {
  await records.search();
  await records.search(any, { order });
  await records.find(["OR", any, [...any], any[0]], [...order]);
  await env.model("library.book").count(some);
  await env.model("library.book").count([some, [`author.${key}`, "=", key]]);
}

Review.onChange("stars", ["stars"], (review) => ({ mood: review.stars ? "glad" : "sad" }));
// @ts-expect-error: the handler did not ask for this field
Review.onChange("stars", ["stars"], (review) => ({ mood: review.mood }));
// @ts-expect-error: a getter of another type
Review.compute("length", { get: () => "long" });
// @ts-expect-error: a stored field is not computed
Review.compute("stars", { get: () => 1 });
// @ts-expect-error: no such field in SQL
Review.compute("length", { sql: (review) => review.book.pages });

// @ts-expect-error: a view of no model
view("review.reviews", "form")`<form/>`;
// @ts-expect-error: a window's domain on no field
windowAction("review.review", "act", { name: "Reviews", domain: [["star", "=", 5]] });

const Rate = defineWizard("review.rate", {
  start: "ask",
  states: {
    ask: StateView("review.review", null, [Button("Save", "save")]),
    save: StateTransition(),
  },
});
Rate.transition("save", (wizard) => wizard.form("ask").stars ? "end" : "ask");
// @ts-expect-error: it leads to no state
Rate.transition("save", () => "done");
// @ts-expect-error: a form is no transition
Rate.transition("ask", () => "end");
defineWizard("review.lost", {
  start: "ask",
  // @ts-expect-error: a button to no state
  states: { ask: StateView("review.review", null, [Button("Save", "save")]) },
});

Rate.show("ask", () => ({ buttons: ["save"] }));
// @ts-expect-error: no button can lead there
Rate.show("ask", () => ({ buttons: ["sve"] }));
const Later = extendWizard(wizardNamed<typeof Rate>("review.rate"));
Later.transition("save", (wizard) => wizard.form("ask").stars ? "end" : "ask");
// @ts-expect-error: a wizard that is only named has its states all the same
Later.transition("sve", () => "end");

graph("review.review", "graph", { x: "book", y: ["#", { field: "stars" }] });
// @ts-expect-error: a text cannot be added up
graph("review.review", "graph", { x: "book", y: ["mood"] });
// @ts-expect-error: a list is no axis
graph("library.book", "graph", { x: "exemplaries", y: ["#"] });
calendar("review.review", "calendar", { start: "create_date", fields: ["book"], color: "mood" });
// @ts-expect-error: a number is no date
calendar("review.review", "calendar", { start: "stars", fields: ["book"] });
// @ts-expect-error: an event needs a title
calendar("review.review", "calendar", { start: "create_date", fields: [] });

// @ts-expect-error: no such colour
Review.viewAttributes("/tree", { visual: "red" });
// @ts-expect-error: no such field
Review.viewAttributes("/tree", { visual: "muted" }, ["star"]);

const Shelved = extendModel("library.book");
Shelved.onChange(
  "title",
  ["exemplaries"],
  () => ({ exemplaries: { add: [[0, { identifier: "A" }]] } }),
);
Shelved.onChange(
  "title",
  ["exemplaries"],
  // @ts-expect-error: a line at an index has the fields of any other
  () => ({ exemplaries: { add: [[0, { identifier: 1 }]] } }),
);

defineModule({ name: "a", depends: [res], extras: [{ depends: ["library"], models: [Shelved] }] });
defineModule({
  // @ts-expect-error: an extra on a model that nothing declares
  name: "a",
  depends: [res],
  extras: [{ depends: ["library"], models: [extendModel("library.bok")] }],
});

const template = new URL("./review.odt", import.meta.url);
// @ts-expect-error: a report on no model
reportAction("review.reviews", "report", { name: "Review", template });
extendReport("review.review", "review.review", (reviews, env) => ({
  best: reviews.filter((review) => review.stars === 5),
  book: reviews[0].book,
  day: env.today(),
  stars: (count: number) => "*".repeat(count),
}));
// @ts-expect-error: no such field on the report's rows
extendReport("review.review", "review.review", (reviews) => ({ first: reviews[0].star }));
// @ts-expect-error: a value that was not awaited
extendReport("review.review", "review.review", (reviews) => ({ first: reviews[0].length }));

defineModel("review.slot", {
  string: "Slot",
  fields: { start: fields.bigInteger("Start", { default: 0 }), end: fields.bigInteger("End") },
  constraints: {
    free: exclude({ same: [], overlap: ["start", "end"] }, "Taken."),
    // @ts-expect-error: no such field
    lost: exclude({ same: ["room"], overlap: ["start", "end"] }, "Taken."),
  },
});
// @ts-expect-error: no such way of loading
fields.text("Story", { loading: "late" });

route("GET", "/reviews/{id:integer}/{serial:bigInteger}/{word}", ({ params }, env) => {
  const typed: [number, bigint, string, string] = [
    params.id,
    params.serial,
    params.word,
    env.setting("A"),
  ];
  // @ts-expect-error: it may be the fallback
  env.setting("A", null).length;
  // @ts-expect-error: no such placeholder
  return [typed, params.name];
});
// @ts-expect-error: a path starts with a slash
route("GET", "reviews", () => {});
