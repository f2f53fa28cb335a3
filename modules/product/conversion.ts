import { Decimal, msg, type Row, UserError } from "littoral";

type Unit = Row<"product.uom">;

/** A unit as a fraction of base units. Of factor and rate, the shorter is the exact one. */
function sizeOf({ factor, rate }: Unit): [above: Decimal, below: Decimal] {
  const [one, byFactor, byRate] = [1, factor, rate].map((number) => new Decimal(number));
  const isFactorExact = rate === 0 ||
    factor !== 0 && (byFactor.scale - byRate.scale || rate - factor) <= 0;
  return isFactorExact ? [byFactor, one] : [one, byRate];
}

/** How many of `to` make one `from`, as a fraction. */
function ratioOf(from: Unit, to: Unit): [above: Decimal, below: Decimal] {
  if (from.category.id !== to.category.id) {
    throw new UserError(
      msg('"{from}" cannot be converted to "{to}".', { from: from.name, to: to.name }),
    );
  }
  const [[fromAbove, fromBelow], [toAbove, toBelow]] = [sizeOf(from), sizeOf(to)];
  return [fromAbove.times(toBelow), fromBelow.times(toAbove)];
}

/** A quantity in another unit of the same category, rounded as that unit is. */
export function convertQuantity(quantity: Decimal | number, from: Unit, to: Unit): Decimal {
  const exact = new Decimal(quantity);
  if (exact.equals(0)) return exact;
  const [above, below] = ratioOf(from, to);
  return exact.times(above).dividedBy(below.times(to.rounding), 0).times(to.rounding);
}

/** A price per one unit, as a price per another of the same category. It is not rounded. */
export function convertPrice(price: Decimal, from: Unit, to: Unit): Decimal {
  if (from.id === to.id) return price;
  const [above, below] = ratioOf(from, to);
  return price.times(below).dividedBy(above).trimmed();
}

/** A multiple of a unit's rounding: the nearest one, a tie to the even, or the next one up or down. */
export function roundQuantity(
  quantity: Decimal | number,
  { rounding }: Pick<Unit, "rounding">,
  direction: "nearest" | "up" | "down" = "nearest",
): Decimal {
  const nearest = new Decimal(quantity).roundTo(rounding);
  if (direction === "up" && nearest.compare(quantity) < 0) return nearest.plus(rounding);
  if (direction === "down" && nearest.compare(quantity) > 0) return nearest.minus(rounding);
  return nearest;
}
