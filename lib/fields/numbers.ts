import { sql } from "../db/sql.ts";
import { Decimal } from "../values/decimal.ts";
import * as expect from "../values/expect.ts";
import { decimal } from "../values/parsers.ts";
import { tooManyDigits, tooManyPlaces } from "./complaints.ts";
import type { Attributes, Bounds, Digits, FieldType, ScalarConstructor } from "./field.ts";
import { constructorOf } from "./field.ts";

/** An integer of 32 bits. */
export const integer: ScalarConstructor<number> = constructorOf({
  name: "integer",
  column: "integer",
  parse: (value) => expect.integer(typeof value === "bigint" ? Number(value) : value),
});

/** An integer of 64 bits. To the protocol it is an integer like any other. */
export const bigInteger: ScalarConstructor<bigint, bigint | number | string> = constructorOf({
  name: "integer",
  column: "bigint",
  parse: expect.bigInteger,
  select: (column) => sql`${column}::text`,
  load: BigInt,
});

interface WithDigits {
  readonly digits?: Digits;
}

const fractional: Pick<FieldType, "complain" | "describe"> = {
  // Digits are counted, not rounded away, so a value of any length gets an answer.
  complain(value: Decimal | number, { digits }: Bounds) {
    if (!digits) return;
    const [whole, fraction] = new Decimal(value).digits();
    if (whole > (digits[0] ?? whole)) return tooManyDigits(digits[0]!);
    if (fraction > (digits[1] ?? fraction)) return tooManyPlaces(digits[1]!);
  },
  describe: ({ digits }: Attributes, encode) => ({ digits: encode(digits ?? null) }),
};

/** A floating-point number. Money belongs in `numeric`. */
export const float: ScalarConstructor<number, number, WithDigits> = constructorOf({
  ...fractional,
  name: "float",
  column: "double precision",
  parse: expect.number,
});

/** An exact decimal, which keeps its scale as far as its digits allow. */
export const numeric: ScalarConstructor<Decimal, Decimal | string, WithDigits> = constructorOf({
  ...fractional,
  name: "numeric",
  column: "numeric",
  parse: decimal,
  fit(value: Decimal, { digits }) {
    const places = digits?.[1] ?? Infinity;
    return value.scale > places ? value.round(places) : undefined;
  },
  select: (column) => sql`${column}::text`,
  load: (text: string) => new Decimal(text),
});
