import * as fc from "../tools/fast-check.ts";
import { Decimal, Temporal } from "littoral";
import { durationOf } from "../../lib/values/temporal.ts";

/** The same cases on every run. Set SEED to try others. */
export const seeded = (numRuns: number) => ({
  seed: Number(Deno.env.get("SEED") ?? 20261220),
  numRuns,
});

const between = (min: number, max: number) => fc.integer({ min, max });

export const text = fc.string({ unit: "binary", maxLength: 12 }).filter((each) =>
  !each.includes("\0")
);
export const date = between(0, 3_652_058).map((days) =>
  new Temporal.PlainDate(1, 1, 1).add({ days })
);
export const time = between(0, 86_399_999_999).map((microseconds) =>
  new Temporal.PlainTime().add({ microseconds })
);
export const datetime = fc.tuple(date, time).map(([day, clock]) => day.toPlainDateTime(clock));
export const duration = fc.tuple(between(-1e9, 1e9), between(0, 999_999)).map(([seconds, micro]) =>
  durationOf(seconds, 0, micro)
);
export const decimal = fc.tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), between(0, 12)).map((
  [units, scale],
) => new Decimal(`${units}e-${scale}`));
export const number = fc.oneof(
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((each) => each + 0),
);
export const bytes = fc.uint8Array({ maxLength: 20 });

export const scalar = fc.oneof(
  fc.constant(null),
  fc.boolean(),
  number,
  text,
  date,
  time,
  datetime,
  duration,
  decimal,
  bytes,
);

const key = fc.oneof(text, fc.constantFrom("__proto__", "constructor", "toString")).filter((each) =>
  each !== "__class__"
);

export const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie("value"), { maxLength: 4 }),
    fc.array(fc.tuple(key, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
  ),
}));
