import type { Decimal } from "../values/decimal.ts";
import type { Temporal } from "../values/temporal.ts";
import type { FieldsLike, TypingOf } from "./models.ts";

type Period = "year" | "quarter" | "month" | "week" | "day";

/** A field to group by. A date may be cut short, as in `date:month`. */
export type GroupKey<N> =
  | FieldsLike<N, { shape: "scalar" | "one" }>
  | `${FieldsLike<
    N,
    { shape: "scalar"; value: Temporal.PlainDate | Temporal.PlainDateTime }
  >}:${Period}`;

export type Summable<N> = FieldsLike<
  N,
  { shape: "scalar"; value: number | bigint | Decimal | Temporal.Duration }
>;

type Plain<T> = T extends { shape: "one" } ? number : T extends { value: infer V } ? V : never;

type Shared<T> = Plain<T> | (T extends { required: true } ? never : null);

/** One group of records. A link is its target's id. */
export type Total<N, By extends string, Sum extends string> =
  & { readonly count: number }
  & { readonly [K in By]: Shared<TypingOf<N, K extends `${infer Name}:${string}` ? Name : K>> }
  & { readonly [K in Sum]: Plain<TypingOf<N, K>> };
