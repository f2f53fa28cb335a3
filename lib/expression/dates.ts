import { durationOf, existing, microsecondOf, secondsOf, Temporal } from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import type { Meter } from "./meter.ts";
import { calculate } from "./numbers.ts";
import type { Arithmetic } from "./syntax.ts";
import type { Moment, Value } from "./value.ts";

const { Duration, PlainDate, PlainDateTime, PlainTime } = Temporal;

export const SECONDS_A_DAY = 86_400;

export function isoText(moment: Moment, separator: string): string {
  if (moment instanceof PlainDate) return String(moment);
  return moment.toString({ fractionalSecondDigits: microsecondOf(moment) ? 6 : 0 })
    .replace("T", () => separator);
}

/** Whole days, rounded down, and the seconds that remain, as Python keeps a duration. */
export function splitDuration(duration: Temporal.Duration): [days: number, seconds: number] {
  const days = Math.floor(secondsOf(duration) / SECONDS_A_DAY);
  return [days, secondsOf(duration) - days * SECONDS_A_DAY];
}

export function durationText(duration: Temporal.Duration): string {
  const [days, seconds] = splitDuration(duration);
  const clock = isoText(new PlainTime().add(durationOf(seconds)), "").replace(/^0/, "");
  return days ? `${days} day${Math.abs(days) === 1 ? "" : "s"}, ${clock}` : clock;
}

/** Sums and differences of dates and durations. Undefined for anything else. */
export function calculateDates(operator: Arithmetic, left: Value, right: Value): Value | undefined {
  const commutes = operator === "+" || operator === "*";
  if (commutes && left instanceof Duration && !(right instanceof Duration)) {
    return calculateDates(operator, right, left);
  }
  if (operator === "*" && typeof left === "number" && right instanceof Duration) {
    return durationOf(left * secondsOf(right));
  }
  if (operator === "/" && left instanceof Duration && typeof right === "number") {
    return durationOf(secondsOf(left) / right);
  }
  if (operator !== "+" && operator !== "-") return undefined;
  const sign = operator === "+" ? 1 : -1;
  if (right instanceof Duration) return shifted(left, right, sign);
  if (sign > 0) return undefined;
  if (left instanceof PlainDate && right instanceof PlainDate) return left.since(right);
  if (left instanceof PlainDateTime && right instanceof PlainDateTime) return left.since(right);
}

/** How often one duration goes into another, or what is left over. Undefined for anything else. */
export function divideDurations(
  operator: Arithmetic,
  left: Value,
  right: Value,
  meter: Meter,
): Value | undefined {
  if (!(left instanceof Duration && right instanceof Duration)) return undefined;
  if (operator !== "/" && operator !== "//" && operator !== "%") return undefined;
  // In whole microseconds, or 0.3 seconds would hold 0.1 only twice.
  const [dividend, divisor] = [left, right].map((each) => Math.round(secondsOf(each) * 1e6));
  const result = Number(calculate(operator, dividend, divisor, meter));
  return operator === "%" ? durationOf(0, 0, result) : result;
}

function shifted(start: Value, duration: Temporal.Duration, sign: number): Value | undefined {
  if (start instanceof Duration) return durationOf(secondsOf(start) + sign * secondsOf(duration));
  if (!(start instanceof PlainDate || start instanceof PlainDateTime)) return undefined;
  const step = start instanceof PlainDate
    ? durationOf(0, sign * splitDuration(duration)[0])
    : durationOf(sign * secondsOf(duration));
  return existing(() => msg("The date that this gives does not exist."), () => start.add(step));
}
