// The parsers that modules get: a part of expect.ts, and those for values of our own types.
import { Decimal } from "./decimal.ts";
import { unexpected } from "./expect.ts";
import { existing, Temporal } from "./temporal.ts";
import { msg } from "./words.ts";

export {
  anything,
  bigInteger,
  boolean,
  count,
  dictionary,
  ids,
  integer,
  list,
  number,
  oneOf,
  optional,
  type Parser,
  text,
} from "./expect.ts";

const DAY = /^\d{4}-\d\d-\d\d$/;

/** A date, or its text as `2027-01-31`. */
export function date(value: unknown): Temporal.PlainDate {
  return existing(() => msg("The date {value} does not exist.", { value: String(value) }), () => {
    if (value instanceof Temporal.PlainDate) return value;
    if (value instanceof Temporal.PlainDateTime && value.toPlainTime().equals("00:00")) {
      return value.toPlainDate();
    }
    if (typeof value === "string" && DAY.test(value)) return Temporal.PlainDate.from(value);
    throw unexpected("a date", value);
  });
}

/** A decimal, or a number or a text that spells one. */
export function decimal(value: unknown): Decimal {
  if (value instanceof Decimal) return value;
  if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") {
    return new Decimal(value);
  }
  throw unexpected("a decimal number", value);
}
