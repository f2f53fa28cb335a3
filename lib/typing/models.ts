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

type ShowingLinks<Field> = Field extends { showsTarget: true; typing?: infer Link } ? Link : never;

type ShownBy<Link, Own> = Link extends { target: infer M; required: infer Required } ? {
    readonly [K in Exclude<keyof OwnFields<M>, Own>]: OwnFields<M>[K] extends { typing?: infer T }
      ? { readonly typing?: ShownTyping<T, Required> }
      : never;
  }
  : never;

// Behind a link that may be empty, every value may be.
type ShownTyping<T, IsLinked> =
  & Omit<T, "computed" | "settable" | (IsLinked extends true ? never : "required")>
  & Computed<false>;

type Shown<F> = ShownBy<ShowingLinks<F[keyof F]>, keyof F>;

type NameIfShowing<Each> = Each extends { name: infer N extends string; fields: infer F }
  ? [ShowingLinks<F[keyof F]>] extends [never] ? never : N
  : never;

// Found once, so that the models that show nothing cost little.
type Showing = NameIfShowing<Declared>;

type ShownByName = { [N in Showing]: Shown<OwnFields<N>> };

type FieldsOf<N> =
  & Intersection<ByName[N & ModelName] | ShownByName[N & Showing]>
  & BaseFields;

/** The name of a field of model `N`. */
export type FieldName<N> = keyof FieldsOf<N> & string;

export type TypingOf<N, K> = K extends keyof FieldsOf<N>
  ? FieldsOf<N>[K] extends { typing?: infer T } ? T : never
  : never;

/** The names of the fields of `N` whose typing matches `Like`. */
export type FieldsLike<N, Like> = {
  [K in FieldName<N>]: TypingOf<N, K> extends Like ? K : never;
}[FieldName<N>];
