import type { Sql } from "../db/sql.ts";
import type {
  Computation,
  FormEvent,
  FormHandler,
  Handler,
  MethodBehaviour,
  RecordSource,
  ViewAttributing,
} from "../declarations/behaviour.ts";
import type { Constraint } from "../declarations/constraints.ts";
import type { ModelDefinition } from "../declarations/model-options.ts";
import type { FieldDeclaration, Ordering } from "../fields/field.ts";
import type { Env, Mode } from "../typing/env.ts";
import type { Awaitable } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { labelOf } from "./titles.ts";

/** A field with all that the active modules say of it. */
export interface Field extends FieldDeclaration {
  readonly name: string;
  readonly model: Model;
  readonly module: string;
  /** Its quoted column, if it is stored. */
  readonly column?: Sql;
  /** Whether the framework alone writes it. */
  readonly isBase: boolean;
  /** Whether a strict module declares it or its model. */
  readonly isStrict: boolean;
  readonly computation: Computation;
  readonly handlers: Readonly<Record<FormEvent, FormHandler[]>>;
  /** The model that a relation leads to. */
  readonly related?: Model;
  /** Where a relation without a column keeps its links. */
  readonly links?: Links;
  /** The field of a linked record that it shows, and the link. */
  readonly original?: Field;
  readonly shownBy?: Field;
  /** For each text that was changed after its declaration, the module that did so. */
  readonly laterTexts?: ReadonlyMap<string, string>;
}

export interface Links {
  /** The field that points at the owner: on the target, or on the model in between. */
  readonly origin: Field;
  /** The field of the model in between that points at the target. */
  readonly target?: Field;
}

export interface ModelMethod extends MethodBehaviour {
  readonly module: string;
  readonly isStrict: boolean;
}

export interface ModelConstraint extends Constraint {
  readonly module: string;
}

/** A model with all that the active modules say of it. */
export interface Model extends Omit<ModelDefinition, "fields" | "constraints"> {
  readonly name: string;
  readonly module: string;
  readonly kind: NonNullable<ModelDefinition["kind"]>;
  readonly isStrict: boolean;
  readonly order: Ordering;
  /** Its table, with the schema. */
  readonly table: Sql;
  readonly fields: Map<string, Field>;
  /** The columns that every row is fetched with. The id comes first. */
  readonly eager: Field[];
  /** The columns that have a value in each language. */
  readonly translated: Field[];
  /** By their names in the database. */
  readonly constraints: Map<string, ModelConstraint>;
  readonly laterTexts?: Field["laterTexts"];
  /** Whether its records are the keys of some dict. */
  readonly isDictSchema?: boolean;
  /** The stored many2ones that point at it. */
  readonly referrers: Field[];
  /** The relations whose links are its records. */
  readonly linking: Field[];
  /** The relations that its records are a part of: as their links, or as lines that go with them. */
  readonly holders: Field[];
  readonly methods: Map<string, ModelMethod>;
  /** For each verb or method, its overrides from the first module to the last. */
  readonly overrides: Map<string, Handler[]>;
  readonly validators: { readonly fields?: readonly string[]; readonly handle: Handler }[];
  readonly completers: { readonly fields: readonly string[]; readonly handle: Handler }[];
  readonly preValidators: Handler[];
  readonly notifiers: FormHandler[];
  readonly viewAttributes: (ViewAttributing & { readonly module: string })[];

  readonly sources: (RecordSource & { readonly module: string })[];
  /** If its records are units, the decimal places of one. */
  readonly unitDigits?: Handler<number | null>;
  /** If its records are users, the fields whose handlers each may run on their own form. */
  readonly preferences?: (env: Env) => Promise<readonly string[]>;
  readonly restrictions: ((mode: Mode, env: Env) => Awaitable<unknown>)[];
}

export function fieldOf(model: Model, name: unknown): Field {
  const field = model.fields.get(name as string);
  if (!field) {
    throw new InputError(
      msg("The model {model} has no field {name}.", { model: model.name, name: shown(name) }),
    );
  }
  return field;
}

/** Runs `work`, and names the field in any input error that it raises. */
export function about<T>(field: Field, work: () => T): T {
  return locating(
    () => msg("Field {field} ({name})", { field: labelOf(field), name: field.name }),
    work,
  );
}

/** A value for `field` as its type keeps it. */
export function parseValue(field: Field, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  return about(field, () => field.type.parse(value, field));
}

/** The value of what a statement selected for `field`. */
export function loadValue(field: Field, selected: unknown): unknown {
  if (selected === null || selected === undefined) return null;
  return field.type.load ? field.type.load(selected as never) : selected;
}

/** Whether it is a char or a text. */
export function isText(field: Field): boolean {
  return field.type.nullAs === "";
}

export function isReference(field: Field): boolean {
  return field.type.name === "reference";
}

/** Whether it leads to records: a relation or a reference. */
export function isLink(field: Field): boolean {
  return field.related !== undefined || isReference(field);
}

/** Whether the database can work out the field inside a statement. */
export function isInSql(field: Field): boolean {
  return Boolean(field.column ?? field.links ?? field.computation.sql);
}

export function isSearchable(field: Field): boolean {
  if (field.type.secret || field.type.name === "binary" || field.model.kind === "form") {
    return false;
  }
  return isInSql(field) || field.computation.search !== undefined;
}

export function isSortable(field: Field): boolean {
  if (field.type.secret || field.model.kind === "form") return false;
  if (field.orderField || field.computation.order) return true;
  return isInSql(field) && field.type.link !== "many";
}

export function isWritable(field: Field): boolean {
  if (field.model.kind === "query" || field.links?.origin.model.kind === "query") return false;
  return !field.isBase && (field.source !== "computed" || field.settable === true);
}

/** The many2one by which the lines of a one2many point back at their form. */
export function inverseOf({ links, inverse, related }: Field): Field | undefined {
  return links?.target || !inverse ? undefined : related?.fields.get(inverse);
}

/** The field at the end of a dotted path, or the last that can be known: a reference or a dict. */
export function fieldAt(model: Model, path: string): Field {
  const [name, ...rest] = path.split(".");
  const field = fieldOf(model, name);
  return rest.length && field.related ? fieldAt(field.related, rest.join(".")) : field;
}

/** Whether the model has a table of its own. */
export function isStored({ kind }: Model): boolean {
  return kind === "stored" || kind === "singleton";
}

export function requireTable(model: Model): Model {
  if (model.kind === "form") {
    throw new InputError(msg("{model} is a form: it keeps no records.", { model: model.name }));
  }
  return model;
}

/** Splits a dotted path at its first dot. */
export function splitPath(path: string): [name: string, rest: string | undefined] {
  const dot = path.indexOf(".");
  if (dot < 0) return [path, undefined];
  checkLimit("path length", path.split(".").length);
  return [path.slice(0, dot), path.slice(dot + 1)];
}
