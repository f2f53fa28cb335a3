import type { Sql } from "../db/sql.ts";
import type { PYSON } from "../pyson/statement.ts";
import type { FieldName, ModelName, TypingOf } from "./models.ts";

/** An operator of a domain's clause. */
export type Operator =
  | Comparison
  | "in"
  | "not in"
  | `${"" | "not "}${"like" | "ilike" | "where" | "child_of" | "parent_of"}`;

type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

type ClauseOn<K, T, More> = T extends { shape: "scalar"; input: infer I } ?
    | readonly [K, Comparison, I | null | More]
    | readonly [K, "in" | "not in", readonly (Item<I> | null | More)[] | Sql | More]
    | readonly [K, Exclude<Operator, Comparison | "in" | "not in">, unknown, string?]
  : readonly [K, Operator, unknown, string?];

type Item<I> = I extends readonly (infer Each)[] ? Each : I;

/** One condition of a domain on `N`. */
export type Clause<N, More = never> =
  | { [K in FieldName<N>]: ClauseOn<K, TypingOf<N, K>, More> }[FieldName<N>]
  | readonly [`${FieldName<N>}.${string}`, Operator, unknown, (string | More)?];

/** Which records of `N`: clauses and domains, which must all hold unless "OR" leads them. */
export type Domain<N, More = never> = readonly (
  | "AND"
  | "OR"
  | Clause<N, More>
  | Domain<N, More>
  | More
)[];

/** A domain in declared data, where PYSON may stand for any part. */
export type DynamicDomainOf<N> = Domain<N, PYSON>;

type Direction = `${"ASC" | "DESC"}${"" | " NULLS FIRST" | " NULLS LAST"}` | null;

/** How to sort records of `N`. */
export type Order<N> =
  readonly (readonly [FieldName<N> | `${FieldName<N>}.${string}`, Direction])[];

/** What is wrong with the dotted paths that are written out in a domain or an order. */
type Slips<N, List> = List extends readonly unknown[] ? List[number][] extends List ? never
  : List[0] extends "AND" | "OR" | object ? Slips<N, List[number]>
  : SlipOfPath<N, List[0]>
  : never;

type SlipOfPath<N, Path> = Path extends `${infer Step}.${infer Rest}`
  ? SlipOfStep<N, Step> | SlipBeyond<TypingOf<N, Step>, Rest>
  : never;

// What follows a reference or a dict is only known at run time.
type SlipBeyond<T, Rest extends string> = T extends { target: infer M }
  ? M extends ModelName
    ? Rest extends `${string}.${string}` ? SlipOfPath<M, Rest> : SlipOfStep<M, Rest>
  : never
  : never;

// A step that is built from any text may well be right.
type SlipOfStep<N, Step extends string> = Step extends FieldName<N> ? never
  : Record<never, never> extends Record<Step, true> ? never
  : `${N & string} has no field ${Step}`;

// An index and not a condition: generic code, where the compiler cannot tell, gets `unknown`.
type Unless<Slip> = {
  slip: { readonly slip: Slip };
  [other: string]: unknown;
}[[Slip] extends [never] ? string : "slip"];

// Always `never`: it is only there for the compiler to infer `Given` from the argument.
type Inferring<Given> = Given extends never ? Given : never;

type Checked<N, Given, Type> = (Type | Inferring<Given>) & NoInfer<Unless<Slips<N, Given>>>;

/** A domain on `N`, if each path that is written out in it leads to a field. */
export type CheckedDomain<N, Given> = Checked<N, Given, Domain<N>>;

/** An order on `N`, if each path that is written out in it leads to a field. */
export type CheckedOrder<N, Given> = Checked<N, Given, Order<N>>;
