import { type Awaitable, own } from "../values/collections.ts";
import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import {
  existing,
  microsecondOf,
  secondsOf,
  splitMicrosecond,
  Temporal,
} from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import { type Definition, methodOf } from "./callable.ts";
import { areEqual } from "./comparison.ts";
import { itemsOf } from "./containers.ts";
import { isoText, splitDuration } from "./dates.ts";
import { strftime } from "./strftime.ts";
import { TEXT_METHODS } from "./text-methods.ts";
import {
  asInteger,
  asKey,
  asNumber,
  asText,
  Custom,
  type Dict,
  isList,
  isMoment,
  kindOf,
  type Moment,
  tuple,
  type Value,
} from "./value.ts";

const { Duration, PlainDate, PlainTime } = Temporal;

type WithDay = Exclude<Moment, Temporal.PlainTime>;
type WithClock = Exclude<Moment, Temporal.PlainDate>;

const DAY_PARTS = ["year", "month", "day"];
const CLOCK_PARTS = ["hour", "minute", "second", "microsecond"];

const DICT_METHODS: Record<string, Definition<Dict>> = {
  get: [
    "key default?",
    ([key, otherwise = null], _, dict) => dict.has(asKey(key)) ? dict.get(key)! : otherwise,
  ],
  keys: ["", (_, meter, dict) => itemsOf(dict, meter)],
  values: ["", (_, meter, dict) => itemsOf(dict, meter).map((key) => dict.get(key)!)],
  items: ["", (_, meter, dict) => itemsOf(dict, meter).map((key) => tuple(key, dict.get(key)!))],
};

const LIST_METHODS: Record<string, Definition<readonly Value[]>> = {
  count: ["item", ([item], meter, list) => list.filter((it) => areEqual(it, item, meter)).length],
  index: ["item", ([item], meter, list) => {
    const at = list.findIndex((each) => areEqual(each, item, meter));
    if (at < 0) throw new InputError("The list does not hold this item.");
    return at;
  }],
};

const DECIMAL_METHODS: Record<string, Definition<Decimal>> = {
  quantize: ["exp", ([like], _, value) => value.round(new Decimal(asNumber(like)).scale)],
  normalize: ["", (_, _meter, value) => value.round(value.digits()[1])],
};

const MOMENT_METHODS: Record<string, Definition<Moment>> = {
  strftime: ["format", ([format], meter, moment) => strftime(moment, asText(format), meter)],
  isoformat: ["", (_, _meter, moment) => isoText(moment, "T")],
};

const DAY_METHODS: Record<string, Definition<WithDay>> = {
  weekday: ["", (_, _meter, { dayOfWeek }) => dayOfWeek - 1],
  isoweekday: ["", (_, _meter, { dayOfWeek }) => dayOfWeek],
};

const DATE_METHODS: Record<string, Definition<Temporal.PlainDate>> = {
  replace: replacing(DAY_PARTS),
};

const TIME_METHODS: Record<string, Definition<Temporal.PlainTime>> = {
  replace: replacing(CLOCK_PARTS),
};

const DATETIME_METHODS: Record<string, Definition<Temporal.PlainDateTime>> = {
  replace: replacing([...DAY_PARTS, ...CLOCK_PARTS]),
  date: ["", (_, _meter, moment) => moment.toPlainDate()],
  time: ["", (_, _meter, moment) => moment.toPlainTime()],
};

const DURATION_METHODS: Record<string, Definition<Temporal.Duration>> = {
  total_seconds: ["", (_, _meter, duration) => secondsOf(duration)],
};

/** The method that gives a moment with some of these parts changed. */
function replacing(parts: readonly string[]): Definition<Moment> {
  return [parts.map((part) => `${part}?`).join(" "), (args, _, moment) => {
    const given = parts.flatMap((part, at) =>
      args[at] === undefined ? [] : [[part, asInteger(args[at])] as const]
    );
    if (!given.length) return moment;
    const change = Object.fromEntries(given);
    if ("microsecond" in change) {
      [change.millisecond, change.microsecond] = splitMicrosecond(change.microsecond);
    }
    return existing(
      () =>
        msg("The date or time with {value} does not exist.", {
          value: given.map((pair) => pair.join("=")).join(", "),
        }),
      () => moment.with(change, { overflow: "reject" }),
    );
  }];
}

/** An attribute, from the tables above and never from the object itself. Undefined if none. */
export function attributeOf(owner: Value, name: string): Awaitable<Value | undefined> {
  if (owner instanceof Custom) return owner.attribute(name);
  if (typeof owner === "string") return methodOf(TEXT_METHODS, name, owner);
  // Templates may write `data.name` for `data['name']`.
  if (owner instanceof Map) return methodOf(DICT_METHODS, name, owner) ?? owner.get(name);
  if (isList(owner)) return methodOf(LIST_METHODS, name, owner);
  if (owner instanceof Decimal) return methodOf(DECIMAL_METHODS, name, owner);
  if (isMoment(owner)) return methodOf(MOMENT_METHODS, name, owner) ?? ofMoment(owner, name);
  if (owner instanceof Duration) return ofDuration(owner, name);
}

export async function requireAttribute(owner: Value, name: string): Promise<Value> {
  const found = await attributeOf(owner, name);
  if (found !== undefined) return found;
  const mend = owner === null ? " Test first whether the value is empty." : "";
  throw new InputError(`There is no ${shown(name)} on ${kindOf(owner)}.${mend}`);
}

function ofMoment(moment: Moment, name: string): Value | undefined {
  if (moment instanceof PlainDate) {
    return ofDay(moment, name) ?? methodOf(DATE_METHODS, name, moment);
  }
  if (moment instanceof PlainTime) {
    return ofClock(moment, name) ?? methodOf(TIME_METHODS, name, moment);
  }
  return ofDay(moment, name) ?? ofClock(moment, name) ?? methodOf(DATETIME_METHODS, name, moment);
}

function ofDay(moment: WithDay, name: string): Value | undefined {
  const { year, month, day } = moment;
  return own({ year, month, day }, name) ?? methodOf(DAY_METHODS, name, moment);
}

function ofClock(moment: WithClock, name: string): Value | undefined {
  const { hour, minute, second } = moment;
  return own({ hour, minute, second, microsecond: microsecondOf(moment) }, name);
}

function ofDuration(duration: Temporal.Duration, name: string): Value | undefined {
  const [days, seconds] = splitDuration(duration);
  return own({ days, seconds: Math.floor(seconds) }, name) ??
    methodOf(DURATION_METHODS, name, duration);
}
