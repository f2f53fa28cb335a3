import type { Temporal } from "../values/temporal.ts";

/** What the compiler knows of a field. No such object exists at run time. */
export interface Typing {
  readonly shape: "scalar" | "lazy" | "one" | "many";
  readonly value: unknown;
  readonly input: unknown;
  readonly target: string;
  readonly required: boolean;
}

export interface Scalar<Value, Input, Required extends boolean> {
  readonly shape: "scalar";
  readonly value: Value;
  readonly input: Input;
  readonly target: never;
  readonly required: Required;
}

export interface Bytes<Required extends boolean> {
  readonly shape: "lazy";
  readonly value: Uint8Array;
  readonly input: Uint8Array;
  readonly target: never;
  readonly required: Required;
}

export interface Relation<Shape, Target extends string, Required extends boolean> {
  readonly shape: Shape;
  readonly value: never;
  readonly input: never;
  readonly target: Target;
  readonly required: Required;
}

export interface Computed<Settable extends boolean> {
  readonly computed: true;
  readonly settable: Settable;
}

type Typed<T> = { readonly typing?: T };

type Plain<T, Required extends boolean> = Scalar<T, T, Required>;

/** The fields that every stored model has. */
export type BaseFields = {
  readonly id: Typed<Plain<number, true>>;
  readonly create_uid: Typed<Relation<"one", "res.user", false>>;
  readonly create_date: Typed<Plain<Temporal.PlainDateTime, false>>;
  readonly write_uid: Typed<Relation<"one", "res.user", false>>;
  readonly write_date: Typed<Plain<Temporal.PlainDateTime, false>>;
  readonly rec_name: Typed<Plain<string, true> & Computed<false>>;
  readonly xml_id: Typed<Plain<string, false> & Computed<false>>;
};
