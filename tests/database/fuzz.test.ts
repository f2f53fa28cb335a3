import assert from "node:assert/strict";
import * as fc from "../tools/fast-check.ts";
import { PYSONDecoder, UserError } from "littoral";
import { STATEMENTS } from "../../lib/pyson/codec.ts";
import { encodeWire } from "../../lib/wire/json.ts";
import { scalar, seeded } from "../support/arbitraries.ts";
import { shop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

const among = (text) => fc.constantFrom(...text.split(/\s+/));
const edge = fc.constantFrom(
  0,
  -1,
  1,
  2,
  12,
  2 ** 31,
  1e308,
  0.5,
  "",
  "\\",
  "%",
  "\0",
  "\ud800",
  "1e999",
);
const plain = fc.oneof(edge, fc.jsonValue({ maxDepth: 1 }));

/** Objects that are nearly of a class: the right tag, with any values under its keys. */
const nearly = (classes, keys, inner) =>
  fc.tuple(among(classes), fc.dictionary(among(keys), inner, { minKeys: 1, maxKeys: 8 }))
    .map(([__class__, parts]) => ({ ...parts, __class__ }));

const wire = fc.oneof(
  plain,
  scalar.map((value) => JSON.parse(encodeWire(value))),
  nearly(
    "date datetime time timedelta Decimal bytes",
    "year month day hour minute second microsecond seconds decimal base64",
    edge,
  ),
);
const operand = fc.oneof(wire, fc.array(wire, { maxLength: 3 }));

const FIELDS = `id name code notes active fragile stock weight price launched checked picture size
  category shelves twice aisle rec_name create_uid create_date`;
const path = fc.oneof(
  { weight: 3, arbitrary: among(FIELDS) },
  fc.array(among("category shelves parent children name id rec_name __proto__"), { maxLength: 4 })
    .map((steps) => steps.join(".")),
);
const operator = fc.tuple(
  fc.constantFrom("", "", "not "),
  among("= != < <= > >= in like ilike child_of parent_of where"),
).map((words) => words.join(""));

const { domain } = fc.letrec((tie) => ({
  domain: fc.array(
    fc.oneof(
      { maxDepth: 3 },
      { weight: 8, arbitrary: fc.tuple(path, operator, operand) },
      fc.tuple(path, operator, fc.oneof(operand, tie("domain")), fc.oneof(path, plain)),
      fc.tuple(path, operator, tie("domain")),
      fc.oneof(among("AND OR"), plain),
      tie("domain"),
    ),
    { minLength: 1, maxLength: 2 },
  ),
}));

const { statement } = fc.letrec((tie) => {
  const part = fc.oneof({ maxDepth: 2 }, edge, fc.constant(null), operand, tie("statement"));
  const kinds = Object.values(STATEMENTS).map(({ operator: { name, keys } }) =>
    fc.record({
      __class__: fc.constant(name),
      ...Object.fromEntries(keys.map((key) => [key, part])),
    })
  );
  return { statement: fc.oneof(...kinds) };
});

suite("fuzzing", [shop], (test, site) => {
  /** Every call gets a result or a user's error, and both kinds turn up. */
  async function hammer(runs, inputs, callOf) {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(inputs, async (input) => {
        const [method, ...params] = callOf(input);
        const response = await site.admin.request("/main/rpc/", {
          method: "POST",
          body: JSON.stringify({
            id: 1,
            method: `model.shop.product.${method}`,
            params: [...params, {}],
          }),
        });
        const { error } = await response.json();
        assert.equal(response.status, 200, JSON.stringify(site.log.at(-1)));
        seen.add(error?.[0] ?? "result");
      }),
      seeded(runs),
    );
    assert.deepEqual([...seen].sort(), ["UserError", "result"]);
  }

  test("any value for any field", () =>
    hammer(
      1000,
      fc.tuple(among(FIELDS), operand, fc.boolean()),
      ([name, value, isForm]) =>
        isForm
          ? ["on_change_with", { [name]: value }, []]
          : ["create", [{ name: "A", [name]: value }]],
    ));

  test("any domain", () => hammer(2500, domain, (each) => ["search", each]));

  test("any order", () =>
    hammer(
      300,
      fc.array(fc.oneof(plain, fc.tuple(path, fc.oneof(among("ASC DESC desc"), plain))), {
        maxLength: 2,
      }),
      (order) => ["search", [], 0, null, order],
    ));

  test("any PYSON", () =>
    fc.assert(
      fc.property(statement, fc.boolean(), (each, noeval) => {
        try {
          new PYSONDecoder({ 1: 1, "%": [2] }, noeval).decode(JSON.stringify(each));
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
        }
      }),
      seeded(5000),
    ));
});
