// @ts-types="@types/big.js"
import Big from "big.js";
import { InputError } from "./errors.ts";
import { checkLimit } from "./limits.ts";
import { msg } from "./words.ts";

/** What a Decimal can be made from. */
export type DecimalLike = Decimal | string | number | bigint;

// A constructor of our own, so that its precision is nobody else's setting.
const Exact = Big();
const HALF_EVEN = 2;
const SIGNIFICANT = 28;
Exact.RM = HALF_EVEN;

const NOTATION = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** As PostgreSQL gives most numbers, and as they are kept here. */
const CANONICAL = /^(-?[1-9]\d*|0)(\.\d+)?$/;

/** An exact decimal number that remembers its scale: `5.10` stays `5.10`. */
export class Decimal {
  // Not a #private: test assertions and debuggers must see it to tell two decimals apart.
  private readonly text: string;
  /** The number of digits after the point. */
  readonly scale: number;

  constructor(value: DecimalLike) {
    const text = String(value);
    const [, whole, fraction = "", exponent = "0"] = NOTATION.exec(text) ?? [];
    if (whole === undefined) {
      throw new InputError(msg('"{text}" is not a decimal number.', { text: text.slice(0, 40) }));
    }
    checkLimit("decimal digits", whole.length + fraction.length + Math.abs(Number(exponent)));
    this.scale = Math.max(0, fraction.length - Number(exponent));
    this.text = CANONICAL.test(text)
      ? text
      : new Exact(text.replace(/^\+/, "")).toFixed(this.scale);
  }

  /** The exact sum. */
  plus(other: DecimalLike): Decimal {
    const that = decimalOf(other);
    return scaled(big(this).plus(big(that)), Math.max(this.scale, that.scale));
  }

  /** The exact difference. */
  minus(other: DecimalLike): Decimal {
    return this.plus(decimalOf(other).times(-1));
  }

  /** The exact product. */
  times(other: DecimalLike): Decimal {
    const that = decimalOf(other);
    return scaled(big(this).times(big(that)), this.scale + that.scale);
  }

  /** The quotient, rounded half to even at `scale` digits, or with none at 28 significant ones. */
  dividedBy(other: DecimalLike, scale?: number): Decimal {
    const that = decimalOf(other);
    if (scale !== undefined) {
      Exact.DP = scale;
      return scaled(big(this).div(big(that)), scale);
    }
    const isSmaller = big(this).abs().lt(big(that).abs().times(`1e${big(this).e - big(that).e}`));
    const magnitude = big(this).e - big(that).e - Number(isSmaller);
    const quotient = this.dividedBy(that, Math.max(0, SIGNIFICANT - 1 - magnitude));
    return quotient.round(Math.max(quotient.digits()[1], this.scale - that.scale));
  }

  /** The same number without zeros at the end of its fraction. */
  trimmed(): Decimal {
    return this.round(this.digits()[1]);
  }

  /** This number with exactly `scale` digits after the point, rounded half to even. */
  round(scale: number = 0): Decimal {
    return scaled(big(this).round(scale, HALF_EVEN), scale);
  }

  /** The nearest multiple of `step`, a tie to the even one, with the scale of `step`. */
  roundTo(step: DecimalLike): Decimal {
    return this.dividedBy(step, 0).times(step);
  }

  /** -1, 0 or 1 as this number is below, at or above `other`. */
  compare(other: DecimalLike): -1 | 0 | 1 {
    return big(this).cmp(big(decimalOf(other)));
  }

  /** Whether both are the same number, whatever their scales. */
  equals(other: DecimalLike): boolean {
    return this.compare(other) === 0;
  }

  /** How many digits the number needs before and after the point. */
  digits(): [whole: number, fraction: number] {
    const [whole, fraction = ""] = this.text.replace("-", "").split(".");
    return [whole === "0" ? 0 : whole.length, fraction.replace(/0+$/, "").length];
  }

  /** The nearest double. */
  toNumber(): number {
    return Number(this.text);
  }

  /** Plain notation, with every digit of the scale. */
  toString(): string {
    return this.text;
  }

  /** Makes `<` and `>` compare the nearest doubles, where they would else compare text. */
  [Symbol.toPrimitive](hint: string): number | string {
    return hint === "number" ? this.toNumber() : this.text;
  }

  /** The same as `toString`. */
  toJSON(): string {
    return this.text;
  }
}

function decimalOf(value: DecimalLike): Decimal {
  return value instanceof Decimal ? value : new Decimal(value);
}

function big(value: Decimal): Big {
  return new Exact(value.toString());
}

function scaled(value: Big, scale: number): Decimal {
  return new Decimal((value.eq(0) ? value.abs() : value).toFixed(scale));
}
