// PostgreSQL's own `round` takes a tie away from zero, and `Decimal` to the even neighbour.
import type { Decimal } from "../values/decimal.ts";
import { type Sql, sql } from "./sql.ts";

/** SQL for a number with exactly `scale` digits after the point, as `Decimal.round` gives it. */
export function round(value: Sql, scale: Sql | number = 0): Sql {
  return roundTo(value, sql`('1e' || -(${scale})::integer)`);
}

/** SQL for the nearest multiple of `step`, as `Decimal.roundTo` gives it. With no step, the number itself. */
export function roundTo(value: Sql, step: Sql | Decimal): Sql {
  return sql`littoral.round_to((${value})::numeric, (${step})::numeric)`;
}
