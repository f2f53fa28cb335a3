import { padded } from "../../values/date-codes.ts";
import { InputError } from "../../values/errors.ts";
import { durationOf, existing, Temporal } from "../../values/temporal.ts";
import { msg } from "../../values/words.ts";

const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,6})0*)?)?\s*(?:([ap])\.?m\.?)?$/i;
const CLOCK_AND_ZONE =
  /(?:T|,?\s)(\d\d?:\d\d[\d:.,]*(?:\s?[ap]\.?m\.?)?)\s?(Z|UTC|GMT|[+-]\d\d(?::?\d\d){0,2})?$/i;
const LENGTH =
  /^([+-])?(?:(\d+) ?d(?:ays?)?,? ?)?(?:(\d+):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d{1,6}))?)?$/;

/** Python, and so a report, writes minus one hour as `-1 day, 23:00:00`. */
const ONLY_DAYS_NEGATIVE = /^-\d+ days?, \d\d?:\d\d:\d\d/;

/** A time of day as `14:05:00`, if it is one. */
export function spellTime(text: string): string | undefined {
  const [, hours, minutes, seconds = "00", fraction, half] = CLOCK.exec(text) ?? [];
  if (hours === undefined || +hours > (half ? 12 : 23) || +minutes > 59 || +seconds > 59) {
    return undefined;
  }
  const hour = half ? +hours % 12 + (half.toLowerCase() === "p" ? 12 : 0) : +hours;
  return `${padded(hour, 2)}:${minutes}:${seconds}${fraction ? `.${fraction}` : ""}`;
}

/** The parts of a date and time. A bare date is its midnight. */
export function splitMoment(text: string): { date: string; time?: string; offset: string } {
  const found = CLOCK_AND_ZONE.exec(text);
  if (!found) return { date: text, time: "00:00:00", offset: "" };
  const [, clock, zone = ""] = found;
  const offset = /^[a-z]/i.test(zone) ? "Z" : zone;
  return { date: text.slice(0, found.index).trim(), time: spellTime(clock), offset };
}

/** The moment in UTC that an ISO text names, by its own offset or else by a zone's clocks. */
export function momentOf(text: string, timeZone: string): Temporal.PlainDateTime {
  return existing(() => msg("The time {value} does not exist.", { value: text }), () => {
    if (/T.*[Z+-]/.test(text)) return inUtc(Temporal.Instant.from(text));
    const wall = Temporal.PlainDateTime.from(text);
    if (timeZone === "UTC") return wall;
    const [earlier, later] = readingsOf(wall, timeZone);
    if (earlier.equals(later)) return inUtc(earlier.toInstant());
    throw new InputError(
      msg("The clocks of {zone} skip or repeat this time. Add its offset, {earlier} or {later}.", {
        zone: timeZone,
        earlier: earlier.offset,
        later: later.offset,
      }),
    );
  });
}

/** A moment in UTC as a zone's clocks show it; with the offset where they show that time twice. */
export function wallTimeOf(moment: Temporal.PlainDateTime, timeZone: string): string {
  const spaced = (wall: Temporal.PlainDateTime): string => wall.toString().replace("T", " ");
  if (timeZone === "UTC") return spaced(moment);
  const zoned = moment.toZonedDateTime("UTC").withTimeZone(timeZone);
  const wall = zoned.toPlainDateTime();
  if (wall.year < 1 || wall.year > 9999) return `${spaced(moment)}Z`;
  const [earlier, later] = readingsOf(wall, timeZone);
  return earlier.equals(later) ? spaced(wall) : spaced(wall) + zoned.offset;
}

function readingsOf(wall: Temporal.PlainDateTime, timeZone: string): Temporal.ZonedDateTime[] {
  return (["earlier", "later"] as const).map((disambiguation) =>
    wall.toZonedDateTime(timeZone, { disambiguation })
  );
}

function inUtc(instant: Temporal.Instant): Temporal.PlainDateTime {
  return instant.toZonedDateTimeISO("UTC").toPlainDateTime();
}

/** A length of time that is written as `26:30`, `26:30:00.5` or `1d 02:30`. */
export function lengthOf(text: string): Temporal.Duration | undefined {
  const [, sign, days, hours, minutes = 0, seconds = 0, fraction = ""] = LENGTH.exec(text) ?? [];
  if (days === undefined && hours === undefined) return undefined;
  const whole = (Number(hours ?? 0) * 60 + Number(minutes)) * 60 + Number(seconds);
  const microseconds = Number(fraction.padEnd(6, "0"));
  if (ONLY_DAYS_NEGATIVE.test(text)) return durationOf(whole, -Number(days), microseconds);
  const length = durationOf(whole, Number(days ?? 0), microseconds);
  return sign === "-" ? length.negated() : length;
}

export function spellLength(length: Temporal.Duration): string {
  const { days, hours, minutes, seconds, milliseconds, microseconds } = length.abs();
  const fraction = `.${padded(milliseconds * 1000 + microseconds, 6)}`.replace(/\.?0*$/, "");
  const clock = `${days * 24 + hours}:${padded(minutes, 2)}:${padded(seconds, 2)}${fraction}`;
  return length.sign < 0 ? `-${clock}` : clock;
}
