import { InputError } from "../values/errors.ts";
import { formatMoment } from "../values/formatting.ts";
import { ENGLISH, type Language } from "../values/language.ts";
import { Temporal } from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import type { Meter } from "./meter.ts";
import type { Moment } from "./value.ts";

const { PlainDate, PlainDateTime, PlainTime } = Temporal;

/** Python's `strftime`. */
export function strftime(
  moment: Moment,
  format: string,
  meter: Meter,
  language: Language = ENGLISH,
): string {
  meter.items(format.length);
  const full = moment instanceof PlainTime
    ? new PlainDate(1900, 1, 1).toPlainDateTime(moment)
    : PlainDateTime.from(moment);
  return formatMoment(full, format, language, (code) => {
    throw new InputError(msg("The date format {code} is not offered.", { code }));
  });
}
