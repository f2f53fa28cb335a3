import assert from "node:assert/strict";
import * as fc from "../tools/fast-check.ts";
import { Decimal, Temporal } from "littoral";
import { dateModules } from "../../lib/expression/date-modules.ts";
import { evaluate } from "../../lib/expression/evaluate.ts";
import { adopt } from "../../lib/expression/host-values.ts";
import { parseAssignments, parseExpression, parseLoop } from "../../lib/expression/parse.ts";
import { Scope } from "../../lib/expression/scope.ts";
import { textOf } from "../../lib/expression/text.ts";
import { Custom } from "../../lib/expression/value.ts";
import { InputError } from "../../lib/values/errors.ts";
import { seeded } from "../support/arbitraries.ts";
import { same } from "../support/same.ts";

class Slow extends Custom {
  kind = "a slow thing";
  attribute = (name) => Promise.resolve(name === "size" ? 3 : undefined);
}

const NAMES = {
  ...dateModules("UTC"),
  price: new Decimal("5.10"),
  day: Temporal.PlainDate.from("2024-02-29"),
  data: adopt({ name: "Ada", marks: [3, 1, 2] }),
  slow: new Slow(),
};

async function run(source) {
  const scope = Scope.of(NAMES);
  return textOf(await evaluate(parseExpression(source), scope), scope.meter);
}

/** Each line is an expression, an arrow, and what Python prints for it. */
const ANSWERS = String.raw`
1 + 2 * 3 - -4 ** 2 → 23
7 // 2, -7 // 2, -7 % 3, 7 / 2, 2 ** -1 → (3, -4, 2, 3.5, 0.5)
1_000 + 1e3 + .5 → 2000.5
Decimal('0.1') + Decimal('0.2') → 0.3
price * 3, -price, price / 2 → (Decimal('15.30'), Decimal('-5.10'), Decimal('2.55'))
Decimal(2) / 3 → 0.6666666666666666666666666667
Decimal(100) / 3 → 33.33333333333333333333333333
Decimal(-7) // 2, Decimal(-7) % 2, price ** 2 → (Decimal('-3'), Decimal('-1'), Decimal('26.0100'))
round(2.5), round(2.675, 2), round(1250, -2), round(Decimal('2.665'), 2) → (2, 2.67, 1200, Decimal('2.66'))
price.quantize(Decimal('0.001')), price.normalize() → (Decimal('5.100'), Decimal('5.1'))
int('12'), int(-2.7), float('1.5'), abs(-price) → (12, -2, 1.5, Decimal('5.10'))
1 < 2 <= 2 != 3, 3 > 2 > 2, price == Decimal('5.1'), [1, 2] < [1, 3] → (True, False, True, True)
'a' in 'cat', 2 not in [1], 'name' in data, 1 in {1, 2} → (True, True, True, True)
None is None, 0 is not None, not [], not 1 == 2 → (True, True, True, True)
0 or '' or 'x', 1 and [] and nothing, Decimal(0) or None → ('x', [], None)
'yes' if data['marks'] else nothing → yes
'a' "b" + r'\n' + '\x41\u00e9' → ab\nAé
'né😀x'[2], len('né😀'), 'hello'[1:-1], 'hello'[::-2], [1, 2, 3][5:] → ('😀', 3, 'ell', 'olh', [])
(1,), (), [1] * 2 + [3], '-' * 3, {1: 'a', 'b': None} → ((1,), (), [1, 1, 3], '---', {1: 'a', 'b': None})
data.get('age', 7), data.get('name'), list({'a': 1}.items()) → (7, 'Ada', [('a', 1)])
[n * m for n in range(1, 4) if n != 2 for m in (1, 10)] → [1, 10, 3, 30]
{name: at for at, name in enumerate('ab', start=1)} → {'a': 1, 'b': 2}
sum(price for _ in range(3)), min(3, 1), max(data['marks']), max([], default=0) → (Decimal('15.30'), 1, 3, 0)
sorted(['bb', 'a', 'cc'], key=len, reverse=True) → ['bb', 'cc', 'a']
min(zip('ab', (2, 1)), key=lambda pair: pair[1]) → ('b', 1)
any(n > 2 for n in data['marks']), all([]), list(reversed([1, 2])) → (True, True, [2, 1])
' a  b '.split(), 'a,b,c'.split(',', 1), 'a\nb\n'.splitlines() → (['a', 'b'], ['a', 'b,c'], ['a', 'b'])
'-'.join(['a', 'b']).upper(), 'xaxx'.strip('x'), 'the END'.title() → ('A-B', 'a', 'The End')
'aaa'.replace('a', '$&', 2), '-7'.zfill(4), 'a'.rjust(3, '.') → ('$&$&a', '-007', '..a')
'abc'.startswith(('x', 'a')), 'abc'.find('c'), '12'.isdigit() → (True, 2, True)
'%s: %05.1f%% %+d|%-3s|%3d' % ('a', 2.25, 3.9, 'b', 4) → a: 002.2% +3|b  |  4
'%(name)s %(name)r' % data + ' %s' % [1, 2] + ' %.2s' % 'abc' → Ada 'Ada' [1, 2] ab
day.strftime('%A %-d %B %Y, %m/%y'), day.year, day.weekday() → ('Thursday 29 February 2024, 02/24', 2024, 3)
day + datetime.timedelta(weeks=1) → 2024-03-07
(day - datetime.date(2024, 1, 1)).days, day.replace(day=1) < day → (59, True)
datetime.datetime(2024, 1, 2, 3, 4) - datetime.timedelta(hours=4) → 2024-01-01 23:04:00
-datetime.timedelta(minutes=90) * 2 → -1 day, 21:00:00
(1, 2) == [1, 2], (1, 2) == (1, 2), [(1,)] != [[1]], tuple([1]) in [(1,)] → (False, True, True, True)
int(' -12 '), int(Decimal('1.5')) → (-12, 1)
[datetime.timedelta(hours=n) / datetime.timedelta(hours=2) for n in (3, -1)] → [1.5, -0.5]
datetime.timedelta(seconds=0.3) // datetime.timedelta(seconds=0.1) → 3
datetime.timedelta(hours=-1) % datetime.timedelta(minutes=45) → 0:30:00
datetime.datetime(2024, 1, 2, 3, 4, 5, 678901).replace(day=9, hour=0, microsecond=1002) → 2024-01-09 00:04:05.001002
datetime.time(3, 4).replace(5, second=6) → 05:04:06
day.replace(2028, day=1).isoformat(), day.replace() == day → ('2028-02-01', True)
max(*[3, 9], 4), round(*(2.55,), **{'ndigits': 0}), list(zip(*[(1, 2), (3, 4)])) → (9, 3, [(1, 3), (2, 4)])
getattr(slow, 'size'), getattr(None, 'a', ''), getattr(data, 'a', None), hasattr(day, 'hour') → (3, '', None, False)
list(filter(None, [0, 'a'])), list(map(str, [1])), len(set('aa')), dict([('a', 1)], b=2) → (['a'], ['1'], 1, {'a': 1, 'b': 2})
[slow.size + n for n in (1, 2)], data.name → ([4, 5], 'Ada')
`;

Deno.test("expressions give what Python gives", async () => {
  for (const [source, answer] of ANSWERS.trim().split("\n").map((line) => line.split(" → "))) {
    same(await run(source), answer, source);
  }
});

async function refuses(cases) {
  for (const [source, message] of cases) {
    await assert.rejects(run(source), { name: "InputError", message }, source.slice(0, 80));
  }
}

Deno.test("a slip in an expression is named", () =>
  refuses([
    ["1 +", /Expected a name or a value, got the end/],
    ["(1, 2", /Expected "\)"/],
    ["a b", /got "b" at character 3/],
    ["'open", /lacks its closing quote/],
    ["“text”", /Type straight quotes/],
    ["9007199254740993", /too large. Write it as Decimal/],
    ["nothing", /The name "nothing" is not defined/],
    ["None.name", /no "name" on None. Test first/],
    ["'a' + 1", /"\+" does not work on text and a number/],
    ["None < 1", /no order between None and a number/],
    ["price / 0", /Division by zero/],
    ["datetime.timedelta(1) / datetime.timedelta()", /Division by zero/],
    ["int('1.5')", /not a whole number/],
    ["int('1e3')", /not a whole number/],
    ["day.replace(hour=1)", /cannot take "hour"/],
    ["day.replace(year=2023)", /with year=2023 does not exist/],
    ["datetime.time().replace(hour=24)", /with hour=24 does not exist/],
    ["datetime.time().replace(microsecond=-1)", /does not exist/],
    ["[1][1]", /index 1 is out of range/],
    ["max(**[1])", /Expected a dictionary after \*\*/],
    ["dict(a=1, **{'a': 2})", /given twice/],
    ["len()", /len\(value\) needs "value"/],
    ["round(1, digits=2)", /cannot take "digits"/],
    ["'%s %s' % 1", /lacks a value/],
    ["datetime.date(2023, 2, 29)", /does not exist/],
    ["day + datetime.timedelta(days=9000000)", /does not exist/],
  ]));

Deno.test("nothing of JavaScript's can be reached", async () => {
  const owners = ["''", "[]", "{}", "data", "len", "price", "day", "slow", "datetime", "(1)"];
  const names = ["constructor", "__proto__", "toString", "length", "call", "then", "text", "kind"];
  await refuses([
    ...owners.flatMap((owner) => names.map((name) => [`${owner}.${name}`, /There is no/])),
    ...["globalThis", "constructor", "__proto__", "eval"].map((name) => [name, /not defined/]),
    ...owners.flatMap((owner) =>
      names.map((name) => [`getattr(${owner}, '${name}')`, /There is no/])
    ),
    ["dict(key=lambda x: x)", /cannot take "key"/],
    ["data['__proto__']", /no such key/],
    ["[]['length']", /Expected an integer/],
    ["(lambda x: x)(1)", /got "lambda"/],
  ]);
  same(await run("[__proto__ for __proto__ in (1, 2)]"), "[1, 2]");
  assert.throws(() => adopt({ run: () => {} }), TypeError);
});

Deno.test("an expression that asks too much is refused with the limit's name", () =>
  refuses([
    ["1 + ".repeat(3000) + "1", /limit on expression length/],
    ["(".repeat(2000) + "1" + ")".repeat(2000), /limit on expression nesting/],
    ["-".repeat(5000) + "1", /limit on expression nesting/],
    ["1+".repeat(4000) + "1", /limit on expression nesting/],
    ["'x' * 10 ** 9", /limit on expression result size/],
    ["range(10 ** 12)", /limit on expression result size/],
    ["'%999999999d' % 1", /limit on expression result size/],
    ["('x' * 5000).replace('x', 'y' * 5000)", /limit on expression result size/],
    ["[[[0] * 999] * 999] * 999", /limit on expression (result size|steps)/],
    ["[len(range(99999)) for n in range(99999)]", /limit on expression steps/],
    ["Decimal(9) ** 99999", /limit on decimal digits/],
    ["9 ** 9 ** 9", /out of range/],
  ]));

const WORDS = [
  ..."( ) [ ] { } , : . ; = + - * / // % ** & | ~ < <= == != ' \" \\".split(" "),
  ..."and or not in is if else for lambda key None True x 0 1 2.5 1e308 'a' '%s' '%5.2f'".split(
    " ",
  ),
];
const FUNCTIONS =
  "len str int float Decimal abs round sum min sorted range zip enumerate getattr hasattr dict set map filter"
    .split(
      " ",
    );
const METHODS = "split join replace zfill strip get index strftime quantize days year".split(" ");

const { tree } = fc.letrec((tie) => {
  const filled = (...forms) =>
    fc.tuple(fc.constantFrom(...forms), tie("tree"), tie("tree"))
      .map(([form, ...parts]) => form.replace(/[AB]/g, (at) => parts[at === "A" ? 0 : 1]));
  return {
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        ..."0 -1 3 2.5 1e308 None True '' 'a' '%d' '%Y' [] [1,2] price day data slow len".split(
          " ",
        ),
        "datetime.timedelta(1)",
      ),
      filled(..."+ - * / // % ** & < == in and".split(" ").map((sign) => `(A ${sign} B)`)),
      filled("A[B]", "A[B:]", "A[::B]", "(-A)", "{A: B}", "(A, B)", "[A for x, y in B]"),
      filled(...FUNCTIONS.flatMap((name) => [`${name}(A)`, `${name}(A, B)`, `${name}(*A, **B)`])),
      filled(...METHODS.flatMap((name) => [`(A).${name}(B)`, `(A).${name}`])),
      filled("datetime.date(A, B, 1)", "datetime.time(A, B)", "datetime.timedelta(A, B)"),
    ),
  };
});

Deno.test("any text gives a value or an input error", async () => {
  const soup = fc.array(fc.constantFrom(...WORDS), { maxLength: 12 }).map((all) => all.join(" "));
  const attempt = async (source) => {
    for (const read of [run, parseLoop, parseAssignments]) {
      try {
        await read(source);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  };
  const sources = fc.oneof(fc.string({ unit: "binary" }), soup, tree, tree);
  await fc.assert(fc.asyncProperty(sources, attempt), seeded(4000));
});
