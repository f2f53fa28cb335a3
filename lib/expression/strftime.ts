import { dateCode } from "../values/date-codes.ts";
import { InputError } from "../values/errors.ts";
import { Temporal } from "../values/temporal.ts";
import type { Meter } from "./meter.ts";
import type { Moment } from "./value.ts";

const { PlainDate, PlainDateTime, PlainTime } = Temporal;

/** Python's `strftime`, in English. `%-d` drops the leading zero. */
export function strftime(moment: Moment, format: string, meter: Meter): string {
  meter.items(format.length);
  const full = moment instanceof PlainTime
    ? new PlainDate(1900, 1, 1).toPlainDateTime(moment)
    : PlainDateTime.from(moment);
  return format.replace(/%(-?)([^]?)/g, (whole, isBare, code) => {
    const text = dateCode(full, code);
    if (text === undefined) throw new InputError(`The date format ${whole} is not offered.`);
    return isBare ? text.replace(/^0+(?=\d)/, "") : text;
  });
}
