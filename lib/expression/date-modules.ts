import { own } from "../values/collections.ts";
import {
  durationOf,
  existing,
  splitMicrosecond,
  Temporal,
  todayIn,
  utcNow,
} from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import { Callable, type Definition, functions } from "./callable.ts";
import { strftime } from "./strftime.ts";
import { asInteger, asNumber, asText, Custom, type Moment, type Value } from "./value.ts";

const { Now, PlainDate, PlainDateTime, PlainTime } = Temporal;

type Members = Readonly<Record<string, Value>>;

class Module extends Custom {
  readonly kind = "a module";

  constructor(private readonly members: Members) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return own(this.members, name);
  }
}

/** A function with attributes, as `date` has `today`. */
class Class extends Callable {
  constructor(name: string, definition: Definition, private readonly members: Members) {
    super(name, definition, undefined);
  }

  override attribute(name: string): Value | undefined {
    return own(this.members, name);
  }
}

function fromIntegers(parameters: string, make: (...parts: number[]) => Moment): Definition {
  return [parameters, (args) => {
    const parts = args.map((part = 0) => asInteger(part));
    return existing(
      () => msg("The date or time ({value}) does not exist.", { value: parts.join(", ") }),
      () => make(...parts),
    );
  }];
}

const DATE = fromIntegers("year month day", (year, month, day) => new PlainDate(year, month, day));

const TIME = fromIntegers(
  "hour? minute? second? microsecond?",
  (h, m, s, micro) => new PlainTime(h, m, s, ...splitMicrosecond(micro)),
);

const DATETIME = fromIntegers(
  "year month day hour? minute? second? microsecond?",
  (year, month, day, h, m, s, micro) =>
    new PlainDateTime(year, month, day, h, m, s, ...splitMicrosecond(micro)),
);

const TIMEDELTA: Definition = [
  "days? seconds? microseconds? milliseconds? minutes? hours? weeks?",
  (args) => {
    const amounts = args.map((amount = 0) => Number(asNumber(amount)));
    const [days, seconds, microseconds, milliseconds, minutes, hours, weeks] = amounts;
    const fraction = (milliseconds * 1000 + microseconds) / 1e6;
    return durationOf((hours * 60 + minutes) * 60 + seconds + fraction, weeks * 7 + days);
  },
];

/** What expressions have of Python's modules `datetime` and `time`. Moments are in UTC. */
export function dateModules(timeZone: string): Members {
  const datetime = new Module({
    date: new Class("date", DATE, functions({ today: ["", () => todayIn(timeZone)] })),
    datetime: new Class("datetime", DATETIME, functions({ now: ["", utcNow] })),
    ...functions({ time: TIME, timedelta: TIMEDELTA }),
  });
  const time = new Module(functions({
    strftime: [
      "format",
      ([format], meter) => strftime(Now.plainDateTimeISO(timeZone), asText(format), meter),
    ],
  }));
  return { datetime, time };
}
