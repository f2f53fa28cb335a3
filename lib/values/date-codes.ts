import { own } from "./collections.ts";
import { namesOf, type Naming } from "./date-names.ts";
import { microsecondOf, type Temporal } from "./temporal.ts";

export function padded(number: number, width: number = 2): string {
  return String(number).padStart(width, "0");
}

const CODES: Record<string, (moment: Temporal.PlainDateTime, naming?: Naming) => string> = {
  Y: ({ year }) => padded(year, 4),
  y: ({ year }) => padded(year % 100),
  m: ({ month }) => padded(month),
  B: ({ month }, naming) => namesOf("month", "long", naming)[month - 1],
  b: ({ month }, naming) => namesOf("month", "short", naming)[month - 1],
  d: ({ day }) => padded(day),
  j: ({ dayOfYear }) => padded(dayOfYear, 3),
  A: ({ dayOfWeek }, naming) => namesOf("weekday", "long", naming)[dayOfWeek - 1],
  a: ({ dayOfWeek }, naming) => namesOf("weekday", "short", naming)[dayOfWeek - 1],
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
  f: (moment) => padded(microsecondOf(moment), 6),
  x: (moment) => String(moment.toPlainDate()),
  X: (moment) => moment.toPlainTime().toString({ fractionalSecondDigits: 0 }),
  "%": () => "%",
};

/** What a letter of strftime stands for, in English unless told; undefined if it is none. */
export function dateCode(
  moment: Temporal.PlainDateTime,
  letter: string,
  naming?: Naming,
): string | undefined {
  return own(CODES, letter)?.(moment, naming);
}
