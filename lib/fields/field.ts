import type { Sql, SqlType } from "../db/sql.ts";
import type { Dynamic } from "../pyson/statement.ts";
import type { Env } from "../typing/env.ts";
import type { Scalar, Typing } from "../typing/fields.ts";
import type { Awaitable, Dictionary } from "../values/collections.ts";
import type { Complaint } from "./complaints.ts";

/** A domain in a declaration: any part of it may be a PYSON statement. */
export type DynamicDomain = Dynamic<readonly unknown[]>;

/** Conditions, evaluated with the record's values, that override a field's fixed attributes. */
export interface States {
  readonly required?: Dynamic<boolean>;
  readonly readonly?: Dynamic<boolean>;
  readonly invisible?: Dynamic<boolean>;
}

/** The attributes that every field takes. */
export interface Options<Input = unknown, Required extends boolean = boolean> {
  readonly required?: Required;
  /** Forms show it but do not edit it. Only a strict module also refuses a client's write. */
  readonly readonly?: boolean;
  /** Clients give it its value as they create a record, and cannot change it later. */
  readonly final?: boolean;
  readonly help?: string;
  /** What the value must satisfy: a relation's target, or else the record itself. */
  readonly domain?: DynamicDomain;
  readonly states?: States;
  /** More fields for the client to load with this one. Those in PYSON are found by themselves. */
  readonly depends?: readonly string[];
  readonly context?: Dynamic<Dictionary>;
  readonly default?: Input | null | ((env: Env) => Awaitable<Input | null>);
  /** Gives the column an index. A many2one always has one. */
  readonly index?: boolean;
  /** False leaves the value out of copies, as a strict module does with a read-only one. */
  readonly copy?: boolean;
  /** A hint to the client: read it with many records at once, or only when it is shown. */
  readonly loading?: "eager" | "lazy";
  /** The field to sort by in place of this one. */
  readonly orderField?: string;
  /** For a list or a setter: those that are written before it, whatever order they are sent in. */
  readonly writtenAfter?: readonly string[];
  /** The field's former name: migration renames the column. */
  readonly renamedFrom?: string;
}

/** Whole digits and fraction digits, where null is no bound; or the many2one to a unit that has them. */
export type Digits = string | Dynamic<readonly [Dynamic<number | null>, Dynamic<number | null>]>;

export type Choices = readonly (readonly [value: string | null, label: string])[];

export type OnDelete = "CASCADE" | "RESTRICT" | "SET NULL";

export type Ordering = readonly (readonly [path: string, direction: string | null])[];

/** All that a field of any type may declare. */
export interface Attributes extends Options {
  readonly string: string;
  readonly size?: Dynamic<number | null>;
  readonly strip?: boolean;
  readonly unaccented?: boolean;
  readonly translate?: boolean;
  readonly datetimeField?: string;
  readonly digits?: Digits;
  readonly format?: string;
  readonly converter?: string;
  readonly filename?: string;
  /** The choices, or the name of the method that clients call for them. */
  readonly selection?: Choices | string;
  readonly sort?: boolean;
  readonly target?: string;
  readonly ondelete?: OnDelete;
  /** A one2many's field on its target. */
  readonly inverse?: string;
  /** The model that holds the links, and its fields that point at each end. */
  readonly through?: readonly [model: string, origin: string, target: string];
  readonly filter?: readonly unknown[];
  readonly addRemove?: DynamicDomain;
  readonly blankLine?: boolean;
  readonly order?: Ordering;
  readonly searchOrder?: Dynamic<Ordering>;
  readonly searchContext?: Dynamic<Dictionary>;
  readonly schemaModel?: string;
  /** Where the value comes from, if not from a column. */
  readonly source?: "computed" | "property";
  /** The key of the context by which a property's value varies. */
  readonly scope?: { readonly key: string; readonly isShared: boolean };
  /** A property's default, as SQL. */
  readonly fallback?: (env: Env) => Sql;
  /** Whether a many2one makes its model show the fields of its target. */
  readonly showsTarget?: boolean;
  readonly settable?: boolean;
  readonly personal?: boolean;
  readonly kept?: boolean;
  readonly replaceable?: boolean;
}

/** How one type of field takes, stores and shows its values. */
export interface FieldType {
  /** Its name in the protocol. */
  readonly name: string;
  /** The type of its values in SQL. A list of records has none. */
  readonly column?: SqlType;
  readonly link?: "one" | "many";
  /** Left out of rows until it is awaited. */
  readonly lazy?: boolean;
  /** Never read, searched, sorted or copied. */
  readonly secret?: boolean;
  /** What NULL counts as in a domain. */
  readonly nullAs?: string | boolean;
  /** Checks and converts a value that is not null. Throws an input error. */
  parse(value: unknown, field: Attributes): unknown;
  /** The column as a JSON-safe value, if it is not one already. */
  select?(column: Sql): Sql;
  /** The value of what `select` gave, if not null. */
  load?(selected: never): unknown;
  /** What is wrong with a value that is not empty, given the record's own size and digits. */
  complain?(value: never, bounds: Bounds): Complaint | undefined;
  /** A valid value as the record's own digits have it stored, if that differs. */
  fit?(value: never, bounds: Bounds): unknown;
  /** The type's own part of the field's definition. `encode` writes PYSON. */
  describe?(field: Attributes, encode: (value: unknown) => string): Dictionary;
}

export interface Bounds {
  readonly size?: number | null;
  readonly digits?: readonly [number | null, number | null] | null;
}

/** A field as a module declares it. */
export interface FieldDeclaration<T = Typing> extends Attributes {
  readonly type: FieldType;
  readonly typing?: T;
}

/** The constructor of fields whose value sits in one column. */
export type ScalarConstructor<Value, Input = Value, More = unknown> = <
  Required extends boolean = false,
>(
  string: string,
  options?: Options<Input, Required> & More,
) => FieldDeclaration<Scalar<Value, Input, NoInfer<Required>>>;

export function declare<T>(type: FieldType, attributes: Attributes): FieldDeclaration<T> {
  return { ...attributes, type };
}

export function constructorOf(
  type: FieldType,
): <T>(string: string, options?: object) => FieldDeclaration<T> {
  return (string, options) => declare(type, { ...options, string });
}
