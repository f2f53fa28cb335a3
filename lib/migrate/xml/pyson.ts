// PYSON as Python spells it, for `eval` with `pyson="1"`.
import { Callable, type Definition, methodOf } from "../../expression/callable.ts";
import { release } from "../../expression/host-values.ts";
import { Meter } from "../../expression/meter.ts";
import { Custom, type Overloaded, type Value } from "../../expression/value.ts";
import { STATEMENTS } from "../../pyson/codec.ts";
import type { PYSON } from "../../pyson/statement.ts";
import { mapValues, own } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";

const DAY = "year? month? day?";
const DAY_DELTAS = "delta_years? delta_months? delta_days?";
const TIME_DELTAS = "delta_hours? delta_minutes? delta_seconds? delta_microseconds?";

/** In the order of each statement's keys. */
const PARAMETERS: Record<string, string> = {
  Eval: "value default?",
  Get: "obj key default?",
  In: "key obj",
  Len: "value",
  Id: "module fs_id",
  Bool: "value",
  Not: "value",
  And: "*statements",
  Or: "*statements",
  Equal: "statement1 statement2",
  Greater: "statement1 statement2 equal?",
  Less: "statement1 statement2 equal?",
  If: "condition then_statement else_statement?",
  Date: `${DAY} ${DAY_DELTAS} start?`,
  DateTime: `${DAY} hour? minute? second? microsecond? ${DAY_DELTAS} ${TIME_DELTAS} start?`,
  TimeDelta: "days? seconds? microseconds?",
};

class Statement extends Custom {
  readonly kind = "a PYSON statement";

  constructor(readonly pyson: PYSON) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return methodOf(METHODS, name, this);
  }

  override operate(operator: Overloaded, other: Value, isOnTheRight: boolean): Value | undefined {
    if (operator === "~") return make("Not", this);
    if (operator === "==") return make("Equal", this, other);
    if (operator === "!=") return make("Not", make("Equal", this, other));
    if (operator === "&") return junction("And", isOnTheRight ? [other, this] : [this, other]);
    if (operator === "|") return junction("Or", isOnTheRight ? [other, this] : [this, other]);
    if (!/^[<>]/.test(operator)) return undefined;
    const name = operator.startsWith("<") === isOnTheRight ? "Greater" : "Less";
    return make(name, this, other, operator.endsWith("="));
  }

  // Python would take it as true and go on, and the domain would silently be another.
  override isTrue(): boolean {
    throw new InputError("and, or, not and if cannot test a statement. Write &, |, ~ or If().");
  }

  override toString(): string {
    throw new InputError("A statement has no value yet, so it cannot be made into text.");
  }
}

const METHODS: Record<string, Definition<Statement>> = {
  get: ["key default?", (args, _, self) => make("Get", self, ...args)],
  in_: ["obj", ([container], _, self) => make("In", self, container)],
  contains: ["key", ([key], _, self) => make("In", key, self)],
};

/** An expression's value with the statements in it as PYSON. */
export function plainOf(value: Value): unknown {
  return release(value, new Meter(), (each) => each instanceof Statement ? each.pyson : undefined);
}

function make(name: string, ...args: Value[]): Statement {
  const { keys } = STATEMENTS[name].operator;
  const given = keys.flatMap((key, at) => args[at] === undefined ? [] : [[key, plainOf(args[at])]]);
  return build(name, Object.fromEntries(given));
}

function build(name: string, parts: Record<string, unknown>): Statement {
  try {
    return new Statement(STATEMENTS[name].operator.build(parts));
  } catch (error) {
    throw error instanceof TypeError ? new InputError(error.message) : error;
  }
}

/** `a & b & c` is one statement of three. */
function junction(name: "And" | "Or", [left, right]: Value[]): Statement {
  const isSame = left instanceof Statement && left.pyson.operator.name === name;
  const earlier = isSame ? left.pyson.parts.s as unknown[] : [plainOf(left)];
  return build(name, { s: [...earlier, plainOf(right)] });
}

/** Every statement's constructor. Without `isAllowed`, each says what the field lacks. */
export function statementNames(isAllowed: boolean): Record<string, Value> {
  return mapValues(
    STATEMENTS,
    (_, name) =>
      new Callable(name, [own(PARAMETERS, name) ?? "", (args) => {
        if (isAllowed) return make(name, ...args);
        throw new InputError(`${name}() is a PYSON statement. Add pyson="1" to the field.`);
      }], undefined),
  );
}
