import { own } from "./collections.ts";
import type { Temporal } from "./temporal.ts";

const MONTHS =
  "January February March April May June July August September October November December"
    .split(" ");

const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export function padded(number: number, width: number = 2): string {
  return String(number).padStart(width, "0");
}

const CODES: Record<string, (moment: Temporal.PlainDateTime) => string> = {
  Y: ({ year }) => padded(year, 4),
  y: ({ year }) => padded(year % 100),
  m: ({ month }) => padded(month),
  B: ({ month }) => MONTHS[month - 1],
  b: ({ month }) => MONTHS[month - 1].slice(0, 3),
  d: ({ day }) => padded(day),
  j: ({ dayOfYear }) => padded(dayOfYear, 3),
  A: ({ dayOfWeek }) => DAYS[dayOfWeek - 1],
  a: ({ dayOfWeek }) => DAYS[dayOfWeek - 1].slice(0, 3),
  w: ({ dayOfWeek }) => String(dayOfWeek % 7),
  U: ({ dayOfYear, dayOfWeek }) => padded(Math.floor((dayOfYear + 6 - dayOfWeek % 7) / 7)),
  W: ({ dayOfYear, dayOfWeek }) => padded(Math.floor((dayOfYear + 7 - dayOfWeek) / 7)),
  G: ({ yearOfWeek }) => padded(yearOfWeek!, 4),
  u: ({ dayOfWeek }) => String(dayOfWeek),
  V: ({ weekOfYear }) => padded(weekOfYear!),
  H: ({ hour }) => padded(hour),
  I: ({ hour }) => padded(hour % 12 || 12),
  p: ({ hour }) => hour < 12 ? "AM" : "PM",
  M: ({ minute }) => padded(minute),
  S: ({ second }) => padded(second),
  f: (moment) => padded(moment.millisecond * 1000 + moment.microsecond, 6),
  x: (moment) => String(moment.toPlainDate()),
  X: (moment) => moment.toPlainTime().toString({ fractionalSecondDigits: 0 }),
  "%": () => "%",
};

/** What a letter of strftime stands for, in English; undefined if it is none. */
export function dateCode(moment: Temporal.PlainDateTime, letter: string): string | undefined {
  return own(CODES, letter)?.(moment);
}
