import { own } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { BUILTINS } from "./builtins.ts";
import { itemsOf } from "./containers.ts";
import { Meter } from "./meter.ts";
import type { Target } from "./syntax.ts";
import type { Value } from "./value.ts";

/** The names that an expression sees, and the meter of the job that it is part of. */
export class Scope {
  private constructor(
    private readonly names: Readonly<Record<string, Value>>,
    readonly meter: Meter,
    private readonly outer?: Scope,
  ) {}

  /** These names and the built-in functions. Scopes of one job share a meter. */
  static of(names: Readonly<Record<string, Value>> = {}, meter: Meter = new Meter()): Scope {
    return new Scope({ ...BUILTINS, ...names }, meter);
  }

  get(name: string): Value {
    const value = own(this.names, name);
    if (value !== undefined) return value;
    if (!this.outer) throw new InputError(msg('The name "{name}" is not defined.', { name }));
    // Or a long chain of scopes would be searched for free.
    this.meter.step();
    return this.outer.get(name);
  }

  /** The scope within a loop or a `with`. */
  binding(target: Target, value: Value): Scope {
    return new Scope(Object.fromEntries(this.#unpacked(target, value)), this.meter, this);
  }

  #unpacked(target: Target, value: Value): [string, Value][] {
    if (typeof target === "string") return [[target, value]];
    const items = itemsOf(value, this.meter);
    if (items.length !== target.length) {
      throw new InputError(
        msg("Expected {expected} values to unpack, got {count}.", {
          expected: target.length,
          count: items.length,
        }),
      );
    }
    return target.flatMap((part, at) => this.#unpacked(part, items[at]));
  }
}
