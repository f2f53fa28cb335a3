import {
  And,
  Date,
  DateTime,
  Equal,
  Eval,
  Get,
  Greater,
  In,
  Len,
  Less,
  Not,
  Or,
  PYSONEncoder,
} from "littoral";
import { evaluate } from "../../lib/expression/evaluate.ts";
import { parseExpression } from "../../lib/expression/parse.ts";
import { Scope } from "../../lib/expression/scope.ts";
import { plainOf, statementNames } from "../../lib/migrate/xml/pyson.ts";
import { same } from "../support/same.ts";

Deno.test("Python's spellings of PYSON give the statements that they stand for", async () => {
  const [a, n] = [Eval("a"), Eval("n", 0)];
  const cases = {
    "~Eval('a')": Not(a),
    "Eval('a') & Eval('a') & True | Eval('a')": Or(And(a, a, true), a),
    "False | Eval('a')": Or(false, a),
    "Or(Eval('a'), Eval('a') != 'x')": Or(a, Not(Equal(a, "x"))),
    "Eval('n', default=0) >= 1": Greater(n, 1, true),
    "1 > Eval('n', 0)": Less(n, 1),
    "Eval('context', {}).get('n', None)": Get(Eval("context", {}), "n", null),
    "Eval('context', {}).get('n')": Get(Eval("context", {}), "n"),
    "Eval('a').in_(['x', 'y'])": In(a, ["x", "y"]),
    "Eval('ids', []).contains(1)": In(1, Eval("ids", [])),
    "{'n': (Len(Eval('a')), None)}": { n: [Len(a), null] },
    "Date(2024, day=1, start=Date())": Date({ year: 2024, day: 1, start: Date() }),
    "DateTime(hour=0, delta_minutes=5)": DateTime({ hour: 0, delta_minutes: 5 }),
  };
  const encoder = new PYSONEncoder();
  for (const [source, statement] of Object.entries(cases)) {
    const value = await evaluate(parseExpression(source), Scope.of(statementNames(true)));
    same(encoder.encode(plainOf(value)), encoder.encode(statement), source);
  }
});
