import { type Dictionary, isDictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import {
  durationOf,
  existing,
  splitMicrosecond,
  Temporal,
  todayIn,
  utcNow,
} from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import type { Dynamic, Evaluates, Operator, PysonType } from "./statement.ts";
import { PYSON, requireTypes, statement } from "./statement.ts";

const { PlainDate, PlainDateTime } = Temporal;

type Part = Dynamic<number | null>;
type Start = Dynamic<Temporal.PlainDate | Temporal.PlainDateTime | null>;

// Each table maps the constructor's arguments, in order, to their keys in the encoded form.
const DAY = { year: "y", month: "M", day: "d" };
const DAY_DELTAS = { delta_years: "dy", delta_months: "dM", delta_days: "dd" };
const TIME = { hour: "h", minute: "m", second: "s", microsecond: "ms" };
const TIME_DELTAS = {
  delta_hours: "dh",
  delta_minutes: "dm",
  delta_seconds: "ds",
  delta_microseconds: "dms",
};
const DATE = { ...DAY, ...DAY_DELTAS, start: "start" };
const DATETIME = { ...DAY, ...TIME, ...DAY_DELTAS, ...TIME_DELTAS, start: "start" };
const TIMEDELTA = { days: "d", seconds: "s", microseconds: "m" };

/** Takes its arguments by name in one object, or in order. */
interface Constructor<Arguments, T> extends Evaluates {
  (named: { [Name in keyof Arguments]?: Name extends "start" ? Start : Part }): PYSON<T>;
  (...positional: (Part | Start)[]): PYSON<T>;
}

function temporal<Arguments extends Record<string, string>, T>(
  name: string,
  keyOf: Arguments,
  type: PysonType,
  apply: Operator["apply"],
): Constructor<Arguments, T> {
  const slots = Object.entries(keyOf);
  const operator: Operator = {
    name,
    keys: Object.values(keyOf),
    apply,
    build(given) {
      const parts = slots.map(([argument, key]) => {
        const isAmount = argument.startsWith("delta_") || type === "timedelta";
        const value = given[key] ?? (isAmount ? 0 : null);
        // Any start will do: one that turns out not to be a date means now.
        if (key !== "start") requireTypes(`The ${argument} of ${name}`, value, ["number", "null"]);
        return [key, value];
      });
      return new PYSON(operator, Object.fromEntries(parts), [type]);
    },
  };
  return statement(operator, function (...given: unknown[]): PYSON<T> {
    const named = isDictionary(given[0]) ? given[0] : undefined;
    const unknown = Object.keys(named ?? {}).find((argument) => !Object.hasOwn(keyOf, argument));
    if (unknown) throw new TypeError(`${name} has no argument "${unknown}".`);
    const parts = slots.map(([argument, key], at) => [key, named ? named[argument] : given[at]]);
    return operator.build(Object.fromEntries(parts)) as PYSON<T>;
  });
}

/** Today or `start`, with the given parts replaced and the deltas added. Days clamp to the month. */
export const Date: Constructor<typeof DATE, Temporal.PlainDate> = temporal(
  "Date",
  DATE,
  "date",
  (parts, _context, { timeZone = "UTC" }) =>
    shift(startOf(parts) ?? todayIn(timeZone).toPlainDateTime(), parts).toPlainDate(),
);

/** Now in UTC or `start`, with the given parts replaced and the deltas added. */
export const DateTime: Constructor<typeof DATETIME, Temporal.PlainDateTime> = temporal(
  "DateTime",
  DATETIME,
  "datetime",
  (parts) => shift(startOf(parts) ?? utcNow(), parts),
);

/** A duration of days, seconds and microseconds. */
export const TimeDelta: Constructor<typeof TIMEDELTA, Temporal.Duration> = temporal(
  "TimeDelta",
  TIMEDELTA,
  "timedelta",
  ({ d, s, m }) => durationOf(Number(s ?? 0), Number(d ?? 0), Number(m ?? 0)),
);

function startOf({ start }: Dictionary): Temporal.PlainDateTime | undefined {
  if (start instanceof PlainDate) return start.toPlainDateTime();
  return start instanceof PlainDateTime ? start : undefined;
}

// The day clamps once, after year and month have both moved: 29 February + 1 year + 1 month is
// 29 March.
function shift(start: Temporal.PlainDateTime, parts: Dictionary): Temporal.PlainDateTime {
  const part = (key: string): number | undefined => expect.optional(expect.integer)(parts[key]);
  const delta = (key: string): number => Number(parts[key] ?? 0);
  const month = part("M") || start.month;
  if (month < 1 || month > 12) {
    throw new InputError(msg("The month {month} does not exist.", { month }));
  }
  const months = ((part("y") || start.year) + delta("dy")) * 12 + month - 1 + delta("dM");
  const [millisecond, microsecond] = part("ms") === undefined ? [] : splitMicrosecond(part("ms")!);
  const time = { hour: part("h"), minute: part("m"), second: part("s"), millisecond, microsecond };
  const seconds = (delta("dh") * 60 + delta("dm")) * 60 + delta("ds");
  return existing(() => msg("The date that the statement gives does not exist."), () =>
    start
      .with({ year: Math.floor(months / 12), month: months % 12 + 1, day: part("d") || start.day })
      .with({ ...time, nanosecond: 0 }, { overflow: "reject" })
      .add(durationOf(seconds, delta("dd"), delta("dms"))));
}
