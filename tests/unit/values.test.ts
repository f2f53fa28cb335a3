import assert from "node:assert/strict";
import * as fc from "../tools/fast-check.ts";
import { Decimal, escapeLike, sameValue } from "littoral";
import { Lru } from "../../lib/values/lru.ts";
import { hashSecret, verifySecret } from "../../lib/values/secrets.ts";
import { decodeWire, encodeWire } from "../../lib/wire/json.ts";
import * as some from "../support/arbitraries.ts";
import { same } from "../support/same.ts";

Deno.test("any value survives the wire", () => {
  fc.assert(
    fc.property(some.value, (value) => same(decodeWire(encodeWire(value)), value)),
    some.seeded(1500),
  );
});

Deno.test("the wire refuses what cannot be stored, and names the cause", () => {
  const cases = [
    ['{"__class__":"date","year":2023,"month":2,"day":31}', /date 2023-02-31 does not exist/],
    ['{"__class__":"date","year":0,"month":1,"day":1}', /does not exist/],
    ['{"__class__":"date","year":"2023","month":1,"day":1}', /year of a date: Expected an integer/],
    [
      '{"__class__":"time","hour":24,"minute":0,"second":0,"microsecond":0}',
      /time 24:00:00 does not exist/,
    ],
    ['{"__class__":"time","hour":1,"microsecond":1000000}', /does not exist/],
    ['{"__class__":"timedelta","seconds":1e300}', /out of range/],
    ['{"__class__":"Decimal","decimal":"NaN"}', /not a decimal/],
    ['{"__class__":"Decimal","decimal":"1e999999999"}', /decimal digits/],
    ['{"__class__":"bytes","base64":"a*b"}', /base64/],
    ['{"__class__":"constructor"}', /Unknown __class__/],
    ['"a\\u0000b"', /NUL/],
    ['{"\\u0000":1}', /NUL/],
    ['"\\ud800"', /surrogate/],
    ["1e999", /Expected a number/],
    ["[".repeat(200) + "]".repeat(200), /JSON nesting/],
    ["{", /Malformed JSON/],
  ];
  for (const [text, message] of cases) {
    assert.throws(() => decodeWire(text), { name: "InputError", message }, text);
  }
});

Deno.test("a decimal keeps its scale and rounds half to even", () => {
  const d = (text) => new Decimal(text);
  const results = [
    d("5.10"),
    d("1e3"),
    d(".5"),
    d("5.10").plus("0.005"),
    d("1.10").minus("1.10"),
    d("1.10").times("3.0"),
    d("2.345").round(2),
    d("2.355").round(2),
    d("-0.001").round(2),
    d("1").dividedBy(8, 2),
    d("9007199254740993.01").plus(1),
  ];
  same(results.map(String), [
    "5.10",
    "1000",
    "0.5",
    "5.105",
    "0.00",
    "3.300",
    "2.34",
    "2.36",
    "0.00",
    "0.12",
    "9007199254740994.01",
  ]);
  assert(sameValue(d("7.00"), 7));
  same(d("-0012.3400").digits(), [2, 2]);
});

Deno.test("a total of rounded lines does not depend on their order", () => {
  const total = (lines) =>
    lines.reduce((sum, line) => sum.plus(line.times("0.21").round(2)), new Decimal(0));
  fc.assert(
    fc.property(fc.array(some.decimal), (lines) => same(total(lines), total(lines.toReversed()))),
    some.seeded(100),
  );
});

Deno.test("decimals compare as numbers, and are spelled as text", () => {
  const [five, twenty] = [new Decimal("5.0"), new Decimal("20")];
  same([five < twenty, `${five}`], [true, "5.0"]);
});

Deno.test("a literal in a pattern matches only itself", () => {
  same(escapeLike("john_doe 50% a\\b"), "john\\_doe 50\\% a\\\\b");
});

Deno.test("secrets are salted, and match only themselves", async () => {
  const [first, second] = [await hashSecret("sesame"), await hashSecret("sesame")];
  assert.notEqual(first, second);
  same([
    await verifySecret("sesame", second),
    await verifySecret("Sesame", first),
    await verifySecret("", null),
  ], [true, false, false]);
});

Deno.test("a full cache forgets what was used least recently", () => {
  const cache = new Lru(2);
  cache.set("a", 1);
  cache.set("b", 2);
  cache.get("a");
  cache.set("c", 3);
  same(["a", "b", "c"].map((key) => cache.get(key)), [1, undefined, 3]);
});

Deno.test("a quotient with no scale has 28 significant digits, or as few as are exact", () => {
  const pairs = [["1", "3"], ["200", "3"], ["1.00", "8"], ["6.00", "2"], ["0", "7"], ["-1", "700"]];
  same(pairs.map(([left, right]) => String(new Decimal(left).dividedBy(right))), [
    `0.${"3".repeat(28)}`,
    `66.${"6".repeat(25)}7`,
    "0.125",
    "3.00",
    "0",
    "-0.001428571428571428571428571429",
  ]);
  same(["5.100", "100", "0.00"].map((text) => String(new Decimal(text).trimmed())), [
    "5.1",
    "100",
    "0",
  ]);
});
