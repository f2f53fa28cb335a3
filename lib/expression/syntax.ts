export type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "&" | "|";
export type Ordering = "<" | "<=" | ">" | ">=";
export type Comparison = Ordering | "==" | "!=" | "in" | "not in" | "is" | "is not";
export type Prefix = "-" | "+" | "~" | "not";

/** The items of a `dict` are pairs. */
export type Shape = "list" | "tuple" | "set" | "dict";

/** What a loop binds: a name, or names that take an item apart. */
export type Target = string | readonly Target[];

/** `target in items`. */
export interface Loop {
  readonly target: Target;
  readonly items: Expression;
}

/** One `for` of a comprehension, with the `if`s that follow it. */
export interface Clause extends Loop {
  readonly conditions: readonly Expression[];
}

/** `target = value`. */
export interface Assignment {
  readonly target: Target;
  readonly value: Expression;
}

export interface Argument {
  readonly keyword?: string;
  /** The value is a list of arguments, or a dictionary of those by name. */
  readonly spread?: "*" | "**";
  readonly value: Expression;
}

export type Expression = Readonly<
  | { kind: "literal"; value: null | boolean | number | string }
  | { kind: "name"; name: string }
  | { kind: "collection"; shape: Shape; items: readonly Expression[] }
  | { kind: "comprehension"; shape: Shape; item: Expression; clauses: readonly Clause[] }
  | { kind: "prefix"; operator: Prefix; operand: Expression }
  | { kind: "arithmetic"; operator: Arithmetic; left: Expression; right: Expression }
  | { kind: "logic"; operator: "and" | "or"; left: Expression; right: Expression }
  | { kind: "comparison"; first: Expression; rest: readonly (readonly [Comparison, Expression])[] }
  | { kind: "conditional"; test: Expression; ifTrue: Expression; ifFalse: Expression }
  | { kind: "attribute"; owner: Expression; name: string }
  | { kind: "index"; owner: Expression; index: Expression }
  | { kind: "slice"; owner: Expression; bounds: readonly Expression[] }
  | { kind: "call"; callee: Expression; args: readonly Argument[] }
  | { kind: "lambda"; parameter: string; body: Expression }
>;
