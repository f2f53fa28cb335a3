import { own } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { microsecondOf, Temporal } from "../values/temporal.ts";
import type { Meter } from "./meter.ts";
import type { Moment } from "./value.ts";

const { PlainDate, PlainDateTime, PlainTime } = Temporal;

const MONTHS =
  "January February March April May June July August September October November December"
    .split(" ");
const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

function padded(number: number, width: number = 2): string {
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

/** Python's `strftime`, in English. `%-d` drops the leading zero. */
export function strftime(moment: Moment, format: string, meter: Meter): string {
  meter.items(format.length);
  const full = moment instanceof PlainTime
    ? new PlainDate(1900, 1, 1).toPlainDateTime(moment)
    : PlainDateTime.from(moment);
  return format.replace(/%(-?)([^]?)/g, (whole, isBare, code) => {
    const text = own(CODES, code)?.(full);
    if (text === undefined) throw new InputError(`The date format ${whole} is not offered.`);
    return isBare ? text.replace(/^0+(?=\d)/, "") : text;
  });
}
