import type { BaseFields, Computed } from "./fields.ts";

/** Each module adds its models here, and every other type is worked out from them. */
// deno-lint-ignore no-empty-interface
export interface Declarations {}

type Declared = Extract<Declarations[keyof Declarations], { name: string; fields: unknown }>;

// Indexed once: to search all declarations for each model would be quadratic.
type ByName = { [Each in Declared as Each["name"]]: Each["fields"] };

/** The name of a model that some module in the program declares. */
export type ModelName = keyof ByName & string;

type Intersection<U> = (U extends unknown ? (each: U) => void : never) extends
  (all: infer I) => void ? I
  : never;

type OwnFields<N> = Intersection<ByName[N & ModelName]>;

type ShownModel<F> = {
  [K in keyof F]: F[K] extends { typing?: { shows: true; target: infer M } } ? M
    : never;
}[keyof F];

type Shown<F, M> = [M] extends [never] ? unknown : {
  readonly [K in Exclude<keyof OwnFields<M>, keyof F>]: OwnFields<M>[K] extends { typing?: infer T }
    ? { readonly typing?: Omit<T, "computed" | "settable"> & Computed<false> }
    : never;
};

type FieldsOf<N> = OwnFields<N> & BaseFields & Shown<OwnFields<N>, ShownModel<OwnFields<N>>>;

/** The name of a field of model `N`. */
export type FieldName<N> = keyof FieldsOf<N> & string;

export type TypingOf<N, K> = K extends keyof FieldsOf<N>
  ? FieldsOf<N>[K] extends { typing?: infer T } ? T : never
  : never;

/** The names of the fields of `N` whose typing matches `Like`. */
export type FieldsLike<N, Like> = {
  [K in FieldName<N>]: TypingOf<N, K> extends Like ? K : never;
}[FieldName<N>];
