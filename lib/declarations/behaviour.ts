import type { Sql } from "../db/sql.ts";
import type { Attributes, States } from "../fields/field.ts";
import type { Dynamic } from "../pyson/statement.ts";
import type { Awaitable, Dictionary } from "../values/collections.ts";
import type { Env, Mode } from "../typing/env.ts";
import type { Exposure } from "../typing/method.ts";

/** A module's function, once its types have been checked where it was attached. */
export type Handler<Result = unknown> = (...args: unknown[]) => Awaitable<Result>;

export interface Computation {
  readonly sql?: (table: unknown, env: Env) => Sql;
  readonly live?: boolean;
  readonly get?: (row: unknown, env: Env) => Awaitable<unknown>;
  readonly getAll?: (rows: unknown[], env: Env) => Awaitable<readonly unknown[]>;
  /** Shared by several fields, and run once for all of them. */
  readonly getSeveral?: (rows: unknown[], env: Env) => Awaitable<readonly Dictionary[]>;
  readonly set?: (rows: unknown[], value: unknown, env: Env) => Awaitable<unknown>;
  readonly search?: (operator: string, operand: unknown, env: Env) => Awaitable<unknown>;
  readonly order?: (table: unknown, env: Env) => Sql | readonly Sql[];
}

/** A handler of a form, with the fields that the client must send it. */
export interface FormHandler {
  readonly depends: readonly string[];
  readonly handle: Handler;
}

/** How a button looks, who may press it, and what it leads to. */
export interface ButtonOptions {
  readonly string: string;
  readonly help?: string;
  readonly icon?: string;
  /** A question that the client asks first. */
  readonly confirm?: string;
  readonly states?: Omit<States, "required">;
  /** The declared groups that may press it. With none, whoever may write the records. */
  readonly groups?: readonly string[];
  /** The declared action that the client then launches. */
  readonly action?: string;
  /** The state of the model's workflow that it moves records to. It skips those that cannot go. */
  readonly transition?: string;
}

export interface MethodBehaviour {
  readonly takesRows: boolean;
  readonly run: Handler;
  readonly exposure?: Exposure;
  readonly button?: ButtonOptions;
  /** Its label, if it can be put on a schedule. */
  readonly job?: string;
  /** Its label, if a trigger can run it. */
  readonly reaction?: string;
}

type ColumnsOf = (record: unknown, env: Env) => Readonly<Record<string, Sql | undefined>>;

/** Where some records of a `query` model come from. */
export type RecordSource =
  | { readonly query: (env: Env) => Sql }
  | {
    readonly model: string;
    readonly where?: (env: Env) => unknown;
    readonly columns: ColumnsOf;
    readonly sums?: ColumnsOf;
  };

/** The attributes of a view's elements that hold PYSON. */
export interface ViewAttributes {
  readonly states?: States;
  /** The colour of a row or a cell of a list. */
  readonly visual?: Dynamic<"" | "muted" | "success" | "warning" | "danger">;
  /** Hides a column. It reads the context. */
  readonly tree_invisible?: Dynamic<boolean>;
  /** The code of the language that a text is spell-checked in. */
  readonly spell?: Dynamic<string>;
}

export interface ViewAttributing {
  readonly xpath: string;
  readonly attributes: ViewAttributes;
  readonly depends: readonly string[];
}

export type FormEvent = "onChange" | "onChangeWith" | "autocomplete" | "choices";

/** One thing that a declaration attaches to its model. */
export type Behaviour =
  | { kind: "alter"; field: string; change: (field: Attributes) => Partial<Attributes> }
  | { kind: "compute"; field: string; computation: Computation }
  | { kind: FormEvent; field: string; handler: FormHandler }
  | { kind: "unit"; digits: Handler<number | null> }
  | { kind: "preferences"; names: (env: Env) => Promise<readonly string[]> }
  | { kind: "source"; source: RecordSource }
  | { kind: "notify"; handler: FormHandler }
  | { kind: "viewAttributes"; attributing: ViewAttributing }
  | { kind: "preValidate"; handle: Handler }
  | { kind: "validate"; fields?: readonly string[]; handle: Handler }
  | { kind: "onSave"; fields: readonly string[]; handle: Handler }
  | { kind: "restrict"; restrict: (mode: Mode, env: Env) => Awaitable<unknown> }
  | { kind: "method"; name: string; method: MethodBehaviour }
  | { kind: "override"; name: string; handle: Handler };
