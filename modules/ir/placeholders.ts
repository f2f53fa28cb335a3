import { dateCode } from "../../lib/system/numbering.ts";
import { type Env, msg, Temporal, ValidationError } from "littoral";

const PLACEHOLDER = /\$(?:\$|\{([^}]*)\}|([a-z_]\w*))/gi;
const SHORT_NAMES = new Map([["year", "date_Y"], ["month", "date_m"], ["day", "date_d"]]);

export const PLACEHOLDERS_HELP =
  "${year}, ${month}, ${day}, and ${date_y} with any of strftime's letters, stand for the date.";

/** A sequence's prefix or suffix, for the context's `date` or else today. */
export function fillPlaceholders(template: string | null, env: Env): string {
  const { date } = env.context;
  const isDate = date instanceof Temporal.PlainDate || date instanceof Temporal.PlainDateTime;
  const now = env.now().toZonedDateTime("UTC").withTimeZone(env.timeZone).toPlainDateTime();
  const moment = isDate ? now.with({ year: date.year, month: date.month, day: date.day }) : now;
  return (template ?? "").replace(PLACEHOLDER, (whole, braced?: string, bare?: string) => {
    const name = braced ?? bare;
    if (name === undefined) return "$";
    const [, letter] = /^(?:date|time)_([a-z])$/i.exec(SHORT_NAMES.get(name) ?? name) ?? [];
    const text = letter && dateCode(moment, letter);
    if (text || bare) return text || whole;
    throw new ValidationError(
      msg("A sequence does not know {text}.", { text: whole }),
      PLACEHOLDERS_HELP,
    );
  });
}
