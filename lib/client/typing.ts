import type { Order } from "../typing/domains.ts";
import type { FieldName, FieldsLike, TypingOf } from "../typing/models.ts";
import type { Temporal } from "../values/temporal.ts";

/** The model that field `K` of `N` points at. */
export type TargetOf<N, K> = TypingOf<N, K> extends { target: infer M } ? M : never;

/** The one2many and many2many fields of `N`. */
export type ListName<N> = FieldsLike<N, { shape: "many" }>;

type LinkName<N> = FieldsLike<N, { shape: "one" | "many" }>;

type Steps<N, Left extends unknown[]> =
  | FieldName<N>
  | (Left extends [unknown, ...infer Fewer]
    ? { [K in LinkName<N>]: `${K}.${Steps<TargetOf<N, K>, Fewer>}` }[LinkName<N>]
    : never);

/** A field of `N`, or of a record up to two links away, as in `author.name`. */
export type Path<N> = Steps<N, [1, 2]>;

type Empty<T> = T extends { required: true } ? never : null;

/** A field's value as clients hold it: a link is an id, and a list of records is their ids. */
type Plain<T> = T extends { shape: "many" } ? number[]
  : T extends { shape: "one" } ? number | Empty<T>
  : T extends { value: infer V } ? V | Empty<T>
  : never;

type Head<P> = P extends `${infer First}.${string}` ? First : P;

type Below<P, K extends string> = P extends `${K}.${infer Rest}` ? Rest : never;

type Nested<T, P> = T extends { shape: "many"; target: infer M } ? Selected<M, P>[]
  : T extends { target: infer M } ? Selected<M, P> | Empty<T>
  : never;

/** A record of `N` with the paths `P`. A link that a path goes through is an object. */
export type Selected<N, P> =
  & { id: number }
  & {
    [K in Head<P> & FieldName<N>]: [Below<P, K>] extends [never] ? Plain<TypingOf<N, K>>
      : Nested<TypingOf<N, K>, Below<P, K>>;
  };

/** What a form of `N` shows. Until it is saved, a required field may be empty. */
export type FormValues<N> = {
  readonly [K in FieldName<N>]: K extends ListName<N> ? number[] : Plain<TypingOf<N, K>> | null;
};

type IsoDate = `${number}-${number}-${number}`;

/** What a user may enter on a form of `N`. */
export type Entries<N> = {
  readonly [K in Exclude<FieldName<N>, FieldsLike<N, { settable: false }>>]?: K extends ListName<N>
    ? readonly number[]
    : TypingOf<N, K> extends { shape: "one" } ? number | null
    : TypingOf<N, K> extends { value: Temporal.PlainDate } ? Temporal.PlainDate | IsoDate | null
    : TypingOf<N, K> extends { input: infer I } ? I | null
    : never;
};

/** Which fields, and which part of the result, a search answers with. */
export interface Query<N, P> {
  /** `rec_name`, unless given. */
  readonly fields?: readonly P[];
  readonly order?: Order<N>;
  readonly limit?: number;
  readonly offset?: number;
}
