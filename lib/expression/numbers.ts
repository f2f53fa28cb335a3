import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";
import type { Meter } from "./meter.ts";
import type { Arithmetic } from "./syntax.ts";

type Numeric = number | Decimal;
type Operations<T> = Record<Exclude<Arithmetic, "&" | "|">, (left: T, right: T, meter: Meter) => T>;

/** The significant digits of a quotient that does not end, as in Python. */
const PRECISION = 28;

function remainder(left: number, right: number): number {
  const rest = left % right;
  return rest && rest < 0 !== right < 0 ? rest + right : rest;
}

const ON_NUMBERS: Operations<number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "//": (left, right) => Math.round((left - remainder(left, right)) / right),
  "%": remainder,
  "**": (left, right) => left ** right,
};

const ON_DECIMALS: Operations<Decimal> = {
  "+": (left, right) => left.plus(right),
  "-": (left, right) => left.minus(right),
  "*": (left, right) => left.times(right),
  "/": quotient,
  "//": wholeQuotient,
  "%": (left, right) => left.minus(wholeQuotient(left, right).times(right)),
  "**": power,
};

/** Exact as soon as one side is a Decimal. */
export function calculate(
  operator: keyof Operations<never>,
  left: Numeric,
  right: Numeric,
  meter: Meter,
): Numeric {
  const isZero = typeof right === "number" ? right === 0 : right.equals(0);
  if (isZero && ["/", "//", "%"].includes(operator)) throw new InputError("Division by zero.");
  if (typeof left === "number" && typeof right === "number") {
    return finite(ON_NUMBERS[operator](left, right, meter));
  }
  // Long decimals take time in proportion to the product of their lengths.
  meter.step(Math.ceil((String(left).length + PRECISION) * (String(right).length + 1) / 32));
  return ON_DECIMALS[operator](new Decimal(left), new Decimal(right), meter);
}

export function finite(value: number): number {
  if (!Number.isFinite(value)) throw new InputError("The number is out of range.");
  // Adding zero turns -0 into 0.
  return value + 0;
}

/** The power of ten of the first digit that is not zero. */
function magnitudeOf(value: Decimal): number {
  const [whole, fraction = ""] = String(value).replace("-", "").split(".");
  return whole === "0" ? -1 - fraction.search(/[1-9]|$/) : whole.length - 1;
}

function quotient(left: Decimal, right: Decimal): Decimal {
  const dividedAt = (scale: number): Decimal => {
    checkLimit("decimal digits", scale);
    return left.dividedBy(right, Math.max(0, scale));
  };
  const guess = magnitudeOf(left) - magnitudeOf(right);
  const fine = dividedAt(PRECISION - guess);
  const result = magnitudeOf(fine) < guess ? fine : dividedAt(PRECISION - guess - 1);
  if (!result.times(right).equals(left)) return result;
  return result.round(Math.max(result.digits()[1], left.scale - right.scale));
}

/** Towards zero, as Python divides decimals. */
function wholeQuotient(left: Decimal, right: Decimal): Decimal {
  const nearest = left.dividedBy(right, 0);
  const isBeyond = nearest.times(right).compare(left) * left.compare(0) > 0;
  return isBeyond ? nearest.minus(nearest.compare(0)) : nearest;
}

function power(base: Decimal, exponent: Decimal, meter: Meter): Decimal {
  if (exponent.digits()[1]) throw new InputError("A Decimal can only be raised to an integer.");
  const count = Math.abs(exponent.toNumber());
  checkLimit("decimal digits", count);
  let result: Numeric = new Decimal(1);
  for (let done = 0; done < count; done++) result = calculate("*", result, base, meter);
  return new Decimal(exponent.compare(0) < 0 ? calculate("/", 1, result, meter) : result);
}

export function truncated(value: Numeric): Decimal {
  return wholeQuotient(new Decimal(value), new Decimal(1));
}

/** Rounds half to even. A float is taken as what it really holds: 2.675 is a little less. */
export function rounded(value: Numeric, digits: number): Decimal {
  checkLimit("decimal digits", Math.abs(digits));
  const exact = typeof value === "number" ? new Decimal(finite(value).toFixed(100)) : value;
  if (digits >= 0) return exact.round(digits);
  return exact.times(`1e${digits}`).round(0).times(`1e${-digits}`);
}
