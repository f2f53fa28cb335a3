import { type Row, Temporal } from "littoral";

const { PlainDateTime, ZonedDateTime } = Temporal;

export const SCHEDULE = [
  "interval_number",
  "interval_type",
  "minute",
  "hour",
  "weekday",
  "day",
] as const;

type Schedule = Pick<Row<"ir.cron">, typeof SCHEDULE[number]>;

/** The longest that each unit can be. */
const MINUTES = { minutes: 1, hours: 60, days: 25 * 60, weeks: 169 * 60, months: 745 * 60 };

/** The first due time after `now`, counted in whole intervals from `last`. All three are in UTC. */
export function nextCall(
  schedule: Schedule,
  timeZone: string,
  now: Temporal.PlainDateTime,
  last: Temporal.PlainDateTime = now,
): Temporal.PlainDateTime {
  const { interval_number: count, interval_type: unit } = schedule;
  const [start, present] = [last, now].map((moment) =>
    moment.toZonedDateTime("UTC").withTimeZone(timeZone)
  );
  const elapsed = (present.epochMilliseconds - start.epochMilliseconds) / 60_000;
  for (let steps = Math.max(0, Math.floor(elapsed / MINUTES[unit] / count) - 1);; steps++) {
    const due = aligned(start.add({ [unit]: steps * count }), schedule);
    if (ZonedDateTime.compare(due, present) > 0) return due.withTimeZone("UTC").toPlainDateTime();
  }
}

function aligned(moment: Temporal.ZonedDateTime, schedule: Schedule): Temporal.ZonedDateTime {
  const { interval_type: unit, minute, hour, weekday, day } = schedule;
  const whole = moment.round({ smallestUnit: "minute", roundingMode: "floor" });
  if (unit === "minutes") return whole;
  if (unit === "hours") return whole.with({ minute: minute ?? 0 });
  let date = whole.toPlainDate();
  if (unit === "weeks") date = date.add({ days: Number(weekday ?? 1) - date.dayOfWeek });
  if (unit === "months") date = date.with({ day: day ?? 1 });
  // From the wall clock, so that an hour that comes twice in autumn is due only once.
  return PlainDateTime.from(date).with({ hour: hour ?? 0, minute: minute ?? 0 }).toZonedDateTime(
    moment.timeZoneId,
  );
}
