import { type Dictionary, isDictionary, mapValues } from "../values/collections.ts";
import { Decimal } from "../values/decimal.ts";
import { Temporal } from "../values/temporal.ts";

/** The names that `types()` answers with. */
export type PysonType =
  | "null"
  | "boolean"
  | "number"
  | "string"
  | "bytes"
  | "list"
  | "dict"
  | "date"
  | "datetime"
  | "time"
  | "timedelta";

/** What statements need besides their context. */
export interface Surroundings {
  /** Where today is. UTC unless given. */
  readonly timeZone?: string;
  /** The database id of a declared record, for `Id`. */
  readonly resolveId?: (module: string, id: string) => number;
}

/** One kind of statement: how to build it from its encoded parts, and what it yields. */
export interface Operator {
  readonly name: string;
  /** The keys of the encoded form, in the order of the constructor's arguments. */
  readonly keys: readonly string[];
  /** Makes the statement, and throws a TypeError if its parts do not fit. */
  build(parts: Dictionary): PYSON;
  /** The value, from parts that are already evaluated. */
  apply(parts: Dictionary, context: Dictionary, surroundings: Surroundings): unknown;
}

/** A statement that server and client evaluate alike. `T` is what it yields. */
export class PYSON<T = unknown> {
  /** Only a type: never set. */
  declare readonly yields?: T;

  constructor(
    readonly operator: Operator,
    readonly parts: Dictionary,
    private readonly resultTypes: readonly PysonType[],
  ) {}

  /** The dictionary that stands for this statement when it is encoded. */
  pyson(): Dictionary {
    return { __class__: this.operator.name, ...this.parts };
  }

  /** The same, for `JSON.stringify`. Only `PYSONEncoder` writes what clients read. */
  toJSON(): Dictionary {
    return this.pyson();
  }

  /** The types that evaluation can yield. */
  types(): Set<PysonType> {
    return new Set(this.resultTypes);
  }

  /** The value of this statement in `context`. */
  eval(context: Dictionary = {}, surroundings: Surroundings = {}): T {
    return evaluateParts(this.operator, this.parts, context, surroundings) as T;
  }
}

/** A value, or a statement that stands for one. */
export type Dynamic<T> = T | PYSON;

/** Replaces each statement in a value, at any depth, by what it yields. */
export function evaluate(value: unknown, context: Dictionary, surroundings: Surroundings): unknown {
  if (value instanceof PYSON) return value.eval(context, surroundings);
  if (Array.isArray(value)) return value.map((item) => evaluate(item, context, surroundings));
  if (!isDictionary(value)) return value;
  return mapValues(value, (item) => evaluate(item, context, surroundings));
}

function evaluateParts(
  operator: Operator,
  parts: Dictionary,
  context: Dictionary,
  surroundings: Surroundings,
): unknown {
  return operator.apply(
    evaluate(parts, context, surroundings) as Dictionary,
    context,
    surroundings,
  );
}

/** What a statement's constructor carries besides being callable. */
export interface Evaluates {
  readonly operator: Operator;
  /** Evaluates the dictionary that `pyson()` gave. */
  eval(parts: Dictionary, context?: Dictionary): unknown;
}

export function statement<F extends object>(operator: Operator, constructor: F): F & Evaluates {
  return Object.assign(constructor, {
    operator,
    eval: (parts: Dictionary, context: Dictionary = {}) =>
      evaluateParts(operator, parts, context, {}),
  });
}

/** Every statement in a value, outermost first. */
export function statementsIn(value: unknown): PYSON[] {
  if (value instanceof PYSON) return [value, ...statementsIn(value.parts)];
  if (Array.isArray(value)) return value.flatMap(statementsIn);
  return isDictionary(value) ? Object.values(value).flatMap(statementsIn) : [];
}

export function typesOf(value: unknown): PysonType[] {
  return value instanceof PYSON ? [...value.types()] : [typeOf(value)];
}

function typeOf(value: unknown): PysonType {
  if (value === null || value === undefined) return "null";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "string") return "string";
  if (typeof value === "number" || typeof value === "bigint" || value instanceof Decimal) {
    return "number";
  }
  if (Array.isArray(value)) return "list";
  if (isDictionary(value)) return "dict";
  if (value instanceof Uint8Array) return "bytes";
  if (value instanceof Temporal.PlainDate) return "date";
  if (value instanceof Temporal.PlainDateTime) return "datetime";
  if (value instanceof Temporal.PlainTime) return "time";
  if (value instanceof Temporal.Duration) return "timedelta";
  throw new TypeError(`PYSON cannot hold ${Object.prototype.toString.call(value)}.`);
}

export function requireTypes(role: string, value: unknown, allowed: readonly PysonType[]): void {
  const wrong = typesOf(value).find((type) => !allowed.includes(type));
  if (!wrong) return;
  const hint = value instanceof PYSON ? " The default of Eval or Get gives it its type." : "";
  throw new TypeError(`${role} must be of type ${allowed.join(" or ")}, not ${wrong}.${hint}`);
}
