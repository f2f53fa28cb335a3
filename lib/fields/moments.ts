import { type Sql, sql } from "../db/sql.ts";
import * as expect from "../values/expect.ts";
import { date as parseDate } from "../values/parsers.ts";
import { durationOf, existing, secondsOf, Temporal } from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import { constructorOf, type FieldType, type ScalarConstructor } from "./field.ts";

const { Duration, Instant, PlainDate, PlainDateTime, PlainTime } = Temporal;

const CLOCK = /^\d\d:\d\d(:[0-5]\d(\.\d{1,6})?)?$/;
const MOMENT = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:[0-5]\d(\.\d{1,6})?)?(Z|[+-]\d\d:\d\d)?)?$/;

// JSON spells dates the ISO way, whatever the server's DateStyle.
const asJson = (column: Sql): Sql => sql`to_json(${column})`;

/** A day of the calendar. */
export const date: ScalarConstructor<Temporal.PlainDate> = constructorOf({
  name: "date",
  column: "date",
  parse: parseDate,
  select: asJson,
  load: (text: string) => PlainDate.from(text),
});

function parseDateTime(value: unknown): Temporal.PlainDateTime {
  return existing(() => msg("The time {value} does not exist.", { value: String(value) }), () => {
    if (value instanceof PlainDateTime) return value;
    if (value instanceof PlainDate) return value.toPlainDateTime();
    const spelled = typeof value === "string" ? MOMENT.exec(value) : null;
    if (!spelled) throw expect.unexpected("a date and time", value);
    const [text, , , , zone] = spelled;
    if (!zone) return PlainDateTime.from(text);
    return Instant.from(text).toZonedDateTimeISO("UTC").toPlainDateTime();
  });
}

interface WithFormat {
  /** How clients show the time, in strftime's notation. */
  readonly format?: string;
}

function describeFormat(usual: string): FieldType["describe"] {
  return ({ format = usual }, encode) => ({ format: encode(format) });
}

const DATETIME: FieldType = {
  name: "datetime",
  column: "timestamp",
  parse: parseDateTime,
  select: asJson,
  load: (text: string) => PlainDateTime.from(text),
  describe: describeFormat("%H:%M:%S"),
};

/** A moment, in UTC. */
export const datetime: ScalarConstructor<
  Temporal.PlainDateTime,
  Temporal.PlainDateTime,
  WithFormat
> = constructorOf(DATETIME);

/** The type of `create_date` and `write_date`. */
export const timestamp: ScalarConstructor<Temporal.PlainDateTime> = constructorOf({
  ...DATETIME,
  name: "timestamp",
});

/** A time of day, in no zone. */
export const time: ScalarConstructor<Temporal.PlainTime, Temporal.PlainTime, WithFormat> =
  constructorOf({
    name: "time",
    column: "time",
    parse(value) {
      if (value instanceof PlainTime) return value;
      if (typeof value !== "string" || !CLOCK.test(value)) throw expect.unexpected("a time", value);
      return existing(
        () => msg("The time {value} does not exist.", { value }),
        () => PlainTime.from(value),
      );
    },
    select: asJson,
    load: (text: string) => PlainTime.from(text),
    describe: describeFormat("%H:%M:%S"),
  });

interface WithConverter {
  /** The context key under which clients find how long a day, a week and so on are. */
  readonly converter?: string;
}

/** A length of time, in days and smaller units. */
export const timedelta: ScalarConstructor<Temporal.Duration, Temporal.Duration, WithConverter> =
  constructorOf({
    name: "timedelta",
    column: "interval",
    parse(value) {
      if (typeof value === "string" && /^-?P/.test(value)) {
        return durationOf(
          secondsOf(
            existing(
              () => msg("The duration {value} does not exist.", { value }),
              () => Duration.from(value),
            ),
          ),
        );
      }
      if (!(value instanceof Duration)) throw expect.unexpected("a duration", value);
      return durationOf(secondsOf(value));
    },
    select: (column) => sql`extract(epoch from ${column})::double precision`,
    load: (seconds: number) => durationOf(seconds),
    describe: ({ converter = null }) => ({ converter }),
  });
