import { type Dictionary, isDictionary, mapValues, own } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { fromWire, isTagged, parseJson, stringify, toWire } from "../wire/json.ts";
import { Date, DateTime, TimeDelta } from "./dates.ts";
import { And, Bool, Equal, Greater, If, Less, Not, Or } from "./logic.ts";
import { Eval, Get, Id, In, Len } from "./lookups.ts";
import { type Evaluates, type Operator, PYSON, type Surroundings } from "./statement.ts";

/** Every statement's constructor, by name. */
export const STATEMENTS: Readonly<Record<string, Evaluates>> = {
  ...{ Eval, Get, In, Len, Id },
  ...{ Bool, Not, And, Or, Equal, Greater, Less, If },
  ...{ Date, DateTime, TimeDelta },
};

/** Writes values and the statements in them as JSON. */
export class PYSONEncoder {
  constructor(private readonly surroundings: Surroundings = {}) {}

  /** The text that Tryton's clients and `PYSONDecoder` read. */
  encode(value: unknown): string {
    return stringify(this.#plain(value));
  }

  #plain(value: unknown): unknown {
    if (value instanceof PYSON) {
      const isId = value.operator === Id.operator;
      return isId ? value.eval({}, this.surroundings) : this.#plain(value.pyson());
    }
    if (Array.isArray(value)) return value.map((item) => this.#plain(item));
    if (!isDictionary(value)) return toWire(value);
    return mapValues(value, (item) => item === undefined ? item : this.#plain(item));
  }
}

/** Reads encoded PYSON. It evaluates in `context`, or with `noeval` gives the statements back. */
export class PYSONDecoder {
  constructor(
    private readonly context: Dictionary = {},
    private readonly noeval: boolean = false,
    private readonly surroundings: Surroundings = {},
  ) {}

  /** The value of the text. Malformed text is an input error. */
  decode(text: string): unknown {
    return this.#read(parseJson(text), 0);
  }

  #read(value: unknown, depth: number): unknown {
    checkLimit("PYSON nesting", depth);
    if (Array.isArray(value)) return value.map((item) => this.#read(item, depth + 1));
    if (!isDictionary(value) || isTagged(value)) return fromWire(value);
    const parts = mapValues(value, (item) => this.#read(item, depth + 1));
    if (!Object.hasOwn(value, "__class__")) return parts;
    const name = value.__class__;
    const known = typeof name === "string" ? own(STATEMENTS, name) : undefined;
    if (!known) throw new InputError(msg("Unknown PYSON statement {name}.", { name: shown(name) }));
    return this.#run(known.operator, parts);
  }

  #run(operator: Operator, parts: Dictionary): unknown {
    // Older encoders leave out a date's start; every other part is always written.
    const absent = operator.keys.find((key) => key !== "start" && !(key in parts));
    if (absent) {
      throw new InputError(
        msg('The PYSON statement {name} lacks "{absent}".', { name: operator.name, absent }),
      );
    }
    try {
      return this.noeval
        ? operator.build(parts)
        : operator.apply(parts, this.context, this.surroundings);
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      throw new InputError(
        msg("Malformed PYSON statement {name}: {problem}", {
          name: operator.name,
          problem: error.message,
        }),
      );
    }
  }
}

/** The statements in encoded PYSON, not evaluated. */
export function decodeStatements(text: string): unknown {
  return new PYSONDecoder({}, true).decode(text);
}
