import { Temporal } from "temporal-polyfill";
import { InputError } from "./errors.ts";

export { Temporal };

const MICROSECONDS_A_DAY = 86_400_000_000n;

export function todayIn(timeZone: string): Temporal.PlainDate {
  return Temporal.Now.plainDateISO(timeZone);
}

export function utcNow(): Temporal.PlainDateTime {
  return Temporal.Now.plainDateTimeISO("UTC").with({ nanosecond: 0 });
}

/** Temporal splits the fraction of a second in three; Tryton and PostgreSQL keep one number. */
export function microsecondOf(time: Temporal.PlainTime | Temporal.PlainDateTime): number {
  return time.millisecond * 1000 + time.microsecond;
}

export function splitMicrosecond(microsecond: number): [millisecond: number, microsecond: number] {
  return [Math.floor(microsecond / 1000), microsecond % 1000];
}

/** A duration in days and smaller units, exact to the microsecond. */
export function durationOf(
  seconds: number,
  days: number = 0,
  microseconds: number = 0,
): Temporal.Duration {
  const total = inMicroseconds(days * 86_400) + inMicroseconds(seconds) +
    inMicroseconds(microseconds / 1e6);
  const rest = Number(total % MICROSECONDS_A_DAY);
  return Temporal.Duration.from({
    days: Number(total / MICROSECONDS_A_DAY),
    hours: Math.trunc(rest / 3_600_000_000),
    minutes: Math.trunc(rest / 60_000_000) % 60,
    seconds: Math.trunc(rest / 1_000_000) % 60,
    milliseconds: Math.trunc(rest / 1000) % 1000,
    microseconds: rest % 1000,
  });
}

function inMicroseconds(seconds: number): bigint {
  // Python's timedelta, which clients use, ends at 999,999,999 days.
  if (!(Math.abs(seconds) < 86_400e9)) throw new InputError("The duration is out of range.");
  const whole = Math.trunc(seconds);
  return BigInt(whole) * 1_000_000n + BigInt(Math.round((seconds - whole) * 1e6));
}

export function secondsOf(duration: Temporal.Duration): number {
  const { years, months, weeks, days, hours, minutes, seconds } = duration;
  if (years || months) throw new InputError("A duration in months or years has no fixed length.");
  const whole = (((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds;
  return whole + (duration.milliseconds * 1000 + duration.microseconds) / 1e6;
}

/** Makes a date, and turns Temporal's refusal, or a year that clients lack, into an input error. */
export function existing<T extends object>(refusal: () => string, make: () => T): T {
  try {
    const value = make();
    if (!("year" in value) || (Number(value.year) >= 1 && Number(value.year) <= 9999)) return value;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(refusal());
}
