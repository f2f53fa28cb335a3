import assert from "node:assert/strict";
import * as fc from "../tools/fast-check.ts";
import {
  And,
  Bool,
  Date,
  DateTime,
  Decimal,
  Equal,
  Eval,
  Get,
  Greater,
  Id,
  If,
  In,
  Len,
  Less,
  Not,
  Or,
  PYSON,
  PYSONDecoder,
  PYSONEncoder,
  Temporal,
  TimeDelta,
} from "littoral";
import * as some from "../support/arbitraries.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";

const context = {
  count: 3,
  none: null,
  free: new Decimal("0.00"),
  ids: [1, 7],
  word: "né😀",
  owner: { name: "Ada", land: { code: "pt" }, phone: null },
  leap: day("2024-02-29"),
  moment: Temporal.PlainDateTime.from("2024-01-31T23:59:59.999999"),
};

Deno.test("statements evaluate with Python's truth and equality", () => {
  const cases = [
    [Eval("owner.land.code"), "pt"],
    [Eval("owner.phone", "?"), null],
    [Eval("none.deeper", "?"), "?"],
    [Eval("constructor", 1), 1],
    [Eval("owner.__proto__", 1), 1],
    [[Bool([]), Bool({}), Bool(Eval("free")), Bool(Eval("ids")), Not(Eval("none"))], [
      false,
      false,
      false,
      true,
      true,
    ]],
    [And(Eval("count"), Eval("word"), true), true],
    [Or(Eval("none"), Eval("free")), false],
    [[
      Equal(Eval("ids", []), [1, 7]),
      Equal(Eval("ids", []), [7, 1]),
      Equal(Eval("free", 0), 0),
      Equal(Eval("none"), null),
    ], [true, false, true, true]],
    [[
      Greater(Eval("count", 0), 3),
      Greater(Eval("count", 0), 3, true),
      Less(Eval("none", 0), 1),
      Greater(Eval("none", 0), -1),
    ], [false, true, false, false]],
    [If(Eval("none"), "a", [Eval("count")]), [3]],
    [
      [
        Get(Eval("owner", {}), "name"),
        Get(Eval("none", {}), "name", "?"),
        Get({}, "toString", "?"),
      ],
      ["Ada", "?", "?"],
    ],
    [[
      In(7, Eval("ids", [])),
      In("phone", Eval("owner", {})),
      In("valueOf", {}),
      In(1, Eval("none", [])),
    ], [true, true, false, false]],
    [[Len(Eval("word")), Len(Eval("owner", {})), Len(Eval("none", []))], [3, 3, 0]],
    [Date({ start: Eval("leap"), delta_years: 1 }), day("2025-02-28")],
    [Date({ start: Eval("leap"), delta_years: 1, delta_months: 1 }), day("2025-03-29")],
    [Date(2023, 1, 31, 0, 1, 1), day("2023-03-01")],
    [
      DateTime({ start: Eval("moment"), delta_months: 1, delta_microseconds: 1 }),
      Temporal.PlainDateTime.from("2024-03-01T00:00"),
    ],
    [TimeDelta(-1, 90), Temporal.Duration.from("-PT23H58M30S")],
    [Less(Date(2024, 2, 1), DateTime({ start: Eval("moment") })), false],
  ];
  for (const [statement, expected] of cases) {
    const text = new PYSONEncoder().encode(statement);
    same(new PYSONDecoder(context).decode(text), expected, text);
    if (statement instanceof PYSON) same(statement.eval(context), expected, text);
  }
});

Deno.test("a statement gives its dictionary and its types", () => {
  same(Eval("a", 0).pyson(), { __class__: "Eval", v: "a", d: 0 });
  same(Eval.eval(Eval("count").pyson(), context), 3);
  same(
    [Eval("a"), Eval("a", []), If(true, 1, null), Len(""), Date()].map((each) => [...each.types()]),
    [["string"], ["list"], ["number", "null"], ["number"], ["date"]],
  );
});

Deno.test("parts of the wrong type are refused at construction", () => {
  const slips = [
    () => Equal(Eval("count", 0), "3"),
    () => Greater(Eval("count"), 1),
    () => Less(Date(), 1),
    () => And(true),
    () => Get(Eval("owner"), "name"),
    () => Get({}, 1),
    () => In(true, []),
    () => In("a", "abc"),
    () => Len(3),
    () => Date("2024"),
    () => Date({ years: 1 }),
    () => Eval("a", () => {}),
  ];
  for (const slip of slips) assert.throws(slip, TypeError, String(slip));
});

Deno.test("today is that of the given zone", () => {
  const [east, west] = ["Pacific/Kiritimati", "Pacific/Pago_Pago"].map((timeZone) =>
    Date().eval({}, { timeZone })
  );
  assert(Temporal.PlainDate.compare(east, west) > 0);
});

Deno.test("Id is encoded as the record's id", () => {
  const resolveId = (module, id) => ({ "res.group_admin": 42 })[`${module}.${id}`];
  same(new PYSONEncoder({ resolveId }).encode([Id("res", "group_admin")]), "[42]");
  assert.throws(() => new PYSONEncoder().encode(Id("res", "group_admin")), /resolveId/);
});

Deno.test("data in the context is never run as a statement", () => {
  const planted = { __class__: "Eval", v: "secret", d: "" };
  same(If(true, Eval("planted", {})).eval({ planted, secret: 1 }), planted);
});

const small = fc.integer({ min: -30, max: 30 });
const { statement } = fc.letrec((tie) => {
  const of = (make, ...parts) =>
    fc.tuple(...parts.map((part) => typeof part === "string" ? tie(part) : part)).map((given) =>
      make(...given)
    );
  const oneOf = (...choices) => fc.oneof({ maxDepth: 3 }, ...choices);
  return {
    number: oneOf(
      small,
      some.decimal,
      fc.constantFrom(Eval("count", 0), Eval("none", 0)),
      of(Len, "list"),
    ),
    text: oneOf(
      some.text,
      fc.constant(Eval("owner.name")),
      of(Get, fc.constant(Eval("owner", {})), fc.constantFrom("name", "x")),
    ),
    list: oneOf(fc.constant(Eval("ids", [])), fc.array(tie("number"), { maxLength: 3 })),
    date: oneOf(
      some.date,
      of(
        (delta_months, delta_days) => Date({ start: Eval("leap"), delta_months, delta_days }),
        small,
        small,
      ),
    ),
    test: oneOf(
      fc.boolean(),
      of(Bool, "statement"),
      of(Not, "test"),
      of(And, "test", "list"),
      of(Or, "test", "test"),
      of(Equal, "text", "text"),
      of(Greater, "number", "number", fc.boolean()),
      of(Less, "date", "date"),
      of(In, "number", "list"),
    ),
    statement: oneOf(
      tie("number"),
      tie("test"),
      tie("date"),
      of(If, "test", "statement", "statement"),
      of(TimeDelta, small, small, small),
      of((delta_hours) => DateTime({ start: Eval("moment"), delta_hours }), small),
    ),
  };
});

Deno.test("any statement survives encoding, as a statement and as a value", () => {
  fc.assert(
    fc.property(statement, (original) => {
      const text = new PYSONEncoder().encode(original);
      same(new PYSONEncoder().encode(new PYSONDecoder({}, true).decode(text)), text);
      same(new PYSONDecoder(context).decode(text), If(true, original).eval(context));
    }),
    some.seeded(1000),
  );
});
