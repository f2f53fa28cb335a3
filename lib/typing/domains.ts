import type { Sql } from "../db/sql.ts";
import type { PYSON } from "../pyson/statement.ts";
import type { FieldName, TypingOf } from "./models.ts";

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
  | readonly [`${FieldName<N>}.${string}`, Operator, unknown, string?];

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
