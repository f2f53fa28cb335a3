import * as fc from "../tools/fast-check.ts";
import { Decimal } from "littoral";
import { seeded } from "../support/arbitraries.ts";
import { refused } from "../support/client.ts";
import { matcher } from "../support/domain-oracle.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";
import { shop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

const POOLS = {
  text: [null, "", "Oak", "oak", "Oak tree", "El_m", "Elxm", "50%", "a\\b"],
  boolean: [null, true, false],
  integer: [null, 0, 1, 7],
  decimal: [null, new Decimal("0"), new Decimal("1.50"), new Decimal("1.5"), new Decimal("9.99")],
  date: [null, day("1999-12-31"), day("2020-02-29"), day("2020-03-01")],
  choice: [null, "s", "l"],
  id: [null, 1, 2, 3, 4, 5, 6, 99],
};
const PATTERNS = ["%", "", "oak%", "%m", "El_m", "El\\_m", "%\\%", "a\\\\b", "_%"];

/** For each model: a field's kind, or the kind and the target of a relation. */
const SCHEMA = {
  category: { id: "id", name: "text", parent: ["one", "category"], children: ["many", "category"] },
  product: {
    id: "id",
    notes: "text",
    fragile: "boolean",
    stock: "integer",
    price: "decimal",
    launched: "date",
    size: "choice",
    category: ["one", "category"],
    shelves: ["many", "category"],
  },
};

const pick = (items) => fc.constantFrom(...items);

function tests(kind) {
  const value = pick(POOLS[kind]);
  const isOrdered = ["integer", "decimal", "date", "id"].includes(kind);
  return fc.oneof(
    fc.tuple(pick(["=", "!=", ...isOrdered ? ["<", "<=", ">", ">="] : []]), value),
    fc.tuple(pick(["in", "not in"]), fc.array(value, { maxLength: 3 })),
    ...kind === "text"
      ? [fc.tuple(pick(["like", "not like", "ilike", "not ilike"]), pick(PATTERNS))]
      : [],
  );
}

function clauses(model, depth) {
  return fc.oneof(
    ...Object.entries(SCHEMA[model]).map(([name, kind]) => {
      const named = (test) => test.map((rest) => [name, ...rest]);
      if (!Array.isArray(kind)) return named(tests(kind));
      const tree = pick(["child_of", "not child_of", "parent_of", "not parent_of"]);
      return fc.oneof(
        named(tests("id")),
        named(fc.tuple(pick(["=", "!=", "ilike", "not ilike"]), pick(["Oak", "El_m", "%"]))),
        named(fc.tuple(tree, fc.array(pick(POOLS.id), { maxLength: 2 }))),
        ...depth
          ? [
            clauses(kind[1], depth - 1).map(([path, ...rest]) => [`${name}.${path}`, ...rest]),
            named(fc.tuple(pick(["where", "not where"]), domains(kind[1], depth - 1))),
          ]
          : [],
      );
    }),
  );
}

function domains(model, depth) {
  const item = depth
    ? fc.oneof({ weight: 4, arbitrary: clauses(model, depth) }, domains(model, depth - 1))
    : clauses(model, 0);
  return fc.tuple(pick([[], ["AND"], ["OR"]]), fc.array(item, { maxLength: 3 })).map((
    [lead, items],
  ) => [...lead, ...items]);
}

suite("domains", [shop], async (test, { admin }) => {
  const parents = [null, 1, 1, 2, null, 4];
  const category = ["Oak", null, "El_m", "", "oak", "Elxm"].map((name, at) => ({
    id: at + 1,
    name,
    parent: parents[at],
  }));
  for (const { name, parent } of category) {
    await admin.model("shop.category").make({ name, parent });
  }
  for (const each of category) {
    each.children = category.filter(({ parent }) => parent === each.id).map(({ id }) => id);
  }
  const stored = fc.record({
    notes: pick(POOLS.text),
    fragile: pick(POOLS.boolean),
    stock: pick(POOLS.integer),
    price: pick(POOLS.decimal),
    launched: pick(POOLS.date),
    size: pick(POOLS.choice),
    category: pick([null, 1, 2, 3, 4, 5, 6]),
    shelves: fc.subarray([1, 2, 3, 4, 5, 6], { maxLength: 2 }),
  }, { noNullPrototype: true });
  const samples = await fc.sample(stored, seeded(40));
  const ids = await admin.model("shop.product").create(
    samples.map((each) => ({ ...each, name: "P", shelves: [["add", each.shelves]] })),
  );
  const records = { category, product: samples.map((each, at) => ({ ...each, id: ids[at] })) };
  const matches = matcher(SCHEMA, records);

  for (const model of ["product", "category"]) {
    test(`searching a ${model} agrees with a plain evaluation`, () =>
      fc.assert(
        fc.asyncProperty(
          fc.oneof(clauses(model, 2).map((clause) => [clause]), domains(model, 2)),
          async (domain) => {
            const expected = records[model].filter((record) => matches(model, record, domain)).map((
              { id },
            ) => id);
            same(await admin.model(`shop.${model}`).search(domain), expected);
          },
        ),
        seeded(700),
      ));
  }

  test("a tree operator takes its parent field as a fourth item", async () => {
    same(await admin.model("shop.category").search([["id", "child_of", 2, "parent"]]), [2, 4, 6]);
    same(await admin.model("shop.category").search([["parent", "parent_of", [6]]]), [1, 2, 4, 6]);
  });

  test("autocomplete takes what is typed as it is", async () => {
    same(await admin.model("shop.category").autocomplete("l_m"), [{
      id: 3,
      name: "El_m",
      defaults: null,
    }]);
  });

  test("a malformed domain names its fault", async () => {
    const deep = Array.from({ length: 50 }).reduce((domain) => [domain], []);
    const cases = [
      [[["stock", "like", "1%"]], /applies only to text/],
      [[["stock", "=", "many"]], /"Stock" .* Expected an integer/],
      [[["stock", "in", 1]], /Expected a list/],
      [[["stock.name", "=", "a"]], /not a relation/],
      [[["stock", "="]], /needs an operator and an operand/],
      [[["notes", "like", "Oa\\"]], /escape character/],
      [[["stock", "child_of", [1]]], /does not apply/],
      [["OR", "AND"], /Expected a domain/],
      [[[`category${".parent".repeat(12)}`, "=", 1]], /path length/],
      [deep, /domain nesting/],
      [Array(3000).fill(["stock", "=", 1]), /domain clauses/],
    ];
    for (const [domain, message] of cases) {
      await refused(admin.model("shop.product").search(domain), message);
    }
  });
});
