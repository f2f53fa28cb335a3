import { type Awaitable, mapValues, own } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import type { Meter } from "./meter.ts";
import { Custom, type Dict, type Value } from "./value.ts";

/** One for each parameter; undefined where it was left out. */
export type Arguments = readonly Value[];

/**
 * The parameters and the body of a function. In `"a b? *c **d"`, `b` may be left out, `c` is the
 * list of the other arguments that have no name, and `d` the dictionary of those that have one.
 */
export type Definition<Self = undefined> = readonly [
  parameters: string,
  run: (args: Arguments, meter: Meter, self: Self) => Awaitable<Value>,
];

/** The only thing that an expression can call. */
export class Callable<Self = undefined> extends Custom {
  readonly kind = "a function";

  constructor(
    readonly name: string,
    private readonly definition: Definition<Self>,
    private readonly self: Self,
  ) {
    super();
  }

  call(
    positional: readonly Value[],
    named: ReadonlyMap<string, Value>,
    meter: Meter,
  ): Awaitable<Value> {
    const [parameters, run] = this.definition;
    const [rest, unused] = [[...positional], new Map(named)];
    const args = parameters.split(" ").filter(Boolean).map((parameter) => {
      if (parameter.startsWith("**")) return takeAll(unused);
      if (parameter.startsWith("*")) return rest.splice(0);
      if (rest.length) return rest.shift();
      const name = parameter.replace("?", "");
      if (!unused.delete(name) && name === parameter) throw this.#misuse(`needs "${name}"`);
      return named.get(name);
    });
    if (rest.length) throw this.#misuse("is given too many arguments");
    for (const name of unused.keys()) throw this.#misuse(`cannot take "${name}" here`);
    return run(args as Arguments, meter, this.self);
  }

  #misuse(problem: string): InputError {
    return new InputError(`${this.name}(${this.definition[0].replaceAll(" ", ", ")}) ${problem}.`);
  }
}

/** Leaves a lambda behind: held as a value, it could be made to call itself. */
function takeAll(named: Map<string, Value>): Dict {
  const taken = [...named].filter(([, value]) => !(value instanceof SortKey));
  for (const [name] of taken) named.delete(name);
  return new Map(taken);
}

export function functions(definitions: Record<string, Definition>): Record<string, Callable> {
  return mapValues(definitions, (definition, name) => new Callable(name, definition, undefined));
}

/** The method of that name, bound to `self`, if the table has one. */
export function methodOf<Self>(
  table: Record<string, Definition<Self>>,
  name: string,
  self: Self,
): Value | undefined {
  const definition = own(table, name);
  return definition && new Callable(name, definition, self);
}

/** What a `lambda` gives: only `sorted`, `min` and `max` can run it. */
export class SortKey extends Custom {
  readonly kind = "a lambda";

  constructor(readonly of: (item: Value) => Promise<Value>) {
    super();
  }
}
