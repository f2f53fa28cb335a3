import type { Identity } from "../values/identity.ts";
import type { BaseFields } from "./fields.ts";
import type { FieldName, FieldsLike, TypingOf } from "./models.ts";

type Empty<T> = T extends { required: true } ? never : null;

type StoredLists<N> = Exclude<FieldsLike<N, { shape: "many" }>, FieldsLike<N, { computed: true }>>;

/**
 * A stored many2one of a row. Await it for the target. Its `id` is at hand without a query, and the
 * target's one2many and many2many without fetching the target.
 */
export type Link<N, None = null> =
  & Identity<N & string, number | None>
  & PromiseLike<Row<N> | None>
  & { readonly [K in StoredLists<N>]: Held<TypingOf<N, K>> };

/** What a row holds for a field. */
export type Held<T> = T extends { shape: "many"; target: infer N } ? Promise<Row<N>[]>
  : T extends { shape: "one"; target: infer N }
    ? T extends { computed: true } ? Promise<Row<N> | Empty<T>> : Link<N, Empty<T>>
  : T extends { value: infer V }
    ? T extends { computed: true } | { shape: "lazy" } ? Promise<V | Empty<T>> : V | Empty<T>
  : never;

/** A record. Stored values read directly; relations, bytes and computed fields are awaited. */
export type Row<N> = Identity<N & string> & { readonly [K in FieldName<N>]: Held<TypingOf<N, K>> };

/** A record of `N`, given as a row, a link or an id. */
export type Target<N> = number | Identity<N & string, number | null>;

/** A step of a write to a one2many or a many2many. */
export type Operation<N> =
  | readonly ["create", readonly Values<N>[] | Values<N>]
  | readonly ["write", readonly Target<N>[], Values<N>]
  | readonly ["add" | "remove" | "unlink" | "delete" | "set", readonly Target<N>[]]
  | readonly ["copy", readonly Target<N>[], Values<N>?]
  | readonly ["unlink_all" | "delete_all"];

export type Single<T> = T extends { shape: "one"; target: infer N } ? Target<N>
  : T extends { input: infer I } ? I
  : never;

type Written<T> = T extends { shape: "many"; target: infer N } ? readonly Operation<N>[]
  : Single<T> | Empty<T>;

/** The values of a create or a write. */
export type Values<N> = {
  readonly [K in Exclude<FieldName<N>, FieldsLike<N, { settable: false }> | keyof BaseFields>]?:
    Written<TypingOf<N, K>>;
};
