import type { Identity } from "../values/identity.ts";
import type { FieldName, FieldsLike, TypingOf } from "./models.ts";
import type { Held, Single, Target } from "./rows.ts";

/** What a getter, a default or an on_change_with answers for a field. */
export type Answer<T> = T extends { shape: "many"; target: infer N }
  ? readonly (Target<N> | Changes<N>)[]
  : Single<T> | null;

type Line<N> = Target<N> | Changes<N>;

/** An on_change's edits to the lines of a form. `update` finds its line by `id`. */
export interface LineEdits<N> {
  /** A line goes at the end, or as `[index, line]` to that place, counted from 0. */
  readonly add?: readonly (Line<N> | readonly [index: number, line: Line<N>])[];
  readonly update?: readonly (Changes<N> & { readonly id: number })[];
  readonly remove?: readonly Target<N>[];
  readonly delete?: readonly Target<N>[];
}

/** New values for a form. A list replaces the lines; edits change some of them. */
export type Changes<N> = {
  readonly [K in FieldName<N>]?:
    | Answer<TypingOf<N, K>>
    | (TypingOf<N, K> extends { shape: "many"; target: infer M } ? LineEdits<M> : never);
};

/** What a form's handler may ask for: a field, or a field of the form that holds this line. */
export type Dependency<N> =
  | FieldName<N>
  | `_parent_${FieldsLike<N, { shape: "one" }>}.${string}`;

type Unfilled<T> = T extends { shape: "many" } ? T : Omit<T, "required">;

/** A record as it stands on a form: only the fields `D`, any of which may still be empty. */
export type Form<N, D> =
  & Identity<N & string>
  & {
    readonly [
      K in FieldName<N> as K extends D ? K
        : [Extract<D, `_parent_${K}.${string}`>] extends [never] ? never
        : K
    ]: Held<Unfilled<TypingOf<N, K>>>;
  };
