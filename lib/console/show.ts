import { inspect, type InspectOptions } from "node:util";
import { DatabaseError } from "../db/errors.ts";
import { isAppFrame } from "../host/app-frames.ts";
import { heldValue, Row } from "../orm/rows/row.ts";
import type { Registry } from "../registry/registry.ts";
import { Decimal } from "../values/decimal.ts";
import { UserError, UserWarning } from "../values/errors.ts";
import { MODEL } from "../values/identity.ts";
import { Temporal } from "../values/temporal.ts";

const UNTOLD = /^(id|(create|write)_(uid|date))$/;
const { PlainDate, PlainDateTime, PlainTime, Duration } = Temporal;

function showWith<T>(
  prototype: T,
  value: (this: T, depth: number, options: InspectOptions) => string,
): void {
  Object.defineProperty(prototype, inspect.custom, { value, configurable: true });
}

/** Has rows, decimals and dates printed by what they hold, at any depth and by `console.log` too. */
export function showValuesPlainly(registry: () => Registry): void {
  for (
    const [name, kind] of Object.entries({ Decimal, PlainDate, PlainDateTime, PlainTime, Duration })
  ) {
    showWith(kind.prototype, function (): string {
      return `${name}(${this})`;
    });
  }
  showWith(Row.prototype, function (depth, options): string {
    const name = `${this[MODEL]}(${this.id})`;
    if (depth < 0) return name;
    const values = registry().model(this[MODEL]).eager.flatMap((field) => {
      const value = heldValue(this, field);
      if (value === null || UNTOLD.test(field.name)) return [];
      return [[
        field.name,
        field.related ? { [inspect.custom]: () => `${field.target}(${value})` } : value,
      ]];
    });
    return `${name} ${inspect(Object.fromEntries(values), { colors: options.colors })}`;
  });
}

/** A failure in a few lines: its message, and the places in the app's own files that it came through. */
export function failureText(error: unknown): string {
  if (!(error instanceof Error)) return `Thrown: ${inspect(error)}`;
  const said = `${error.name}: ${error.message}`;
  if (error instanceof UserWarning) {
    return `${said}\n${error.description}`.trim() +
      "\nTo accept warnings: env = env.withContext({ _skip_warnings: true })";
  }
  if (error instanceof UserError) return `${said}\n${error.description}`.trim();
  if (error instanceof DatabaseError) return said;
  const places = (error.stack ?? "").split("\n").filter(isAppFrame);
  return [said, ...places].join("\n");
}
