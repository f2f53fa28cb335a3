import type { Sql } from "../db/sql.ts";
import type { Attributes, Choices } from "../fields/field.ts";
import type { Domain } from "../typing/domains.ts";
import type { Env, Mode } from "../typing/env.ts";
import type { Answer, Changes, Dependency } from "../typing/forms.ts";
import type { Exposure, Method, ParsedBy, ParsersFor } from "../typing/method.ts";
import type { FieldName, FieldsLike, ModelName, TypingOf } from "../typing/models.ts";
import type { Row, Values } from "../typing/rows.ts";
import type { Awaitable } from "../values/collections.ts";
import * as expect from "../values/expect.ts";
import type { Parser } from "../values/expect.ts";
import type {
  Behaviour,
  ButtonOptions,
  FormEvent,
  Handler,
  MethodBehaviour,
  RecordSource,
  ViewAttributes,
} from "./behaviour.ts";
import type {
  ButtonAnswer,
  Columns,
  Computing,
  Derivation,
  Notice,
  OnForm,
  OnRows,
  Overrides,
  Unit,
} from "./handlers.ts";
import type { Fields, ModelDefinition, ModelExtension } from "./model-options.ts";
import { UNLISTED } from "./unlisted.ts";

/** A declaration as the registry sees it. */
export interface AnyModelDeclaration {
  readonly name: string;
  readonly isExtension: boolean;
  readonly fields: Fields;
  readonly options: Partial<ModelDefinition>;
  readonly behaviours: readonly Behaviour[];
}

// The variances are spelled out: to work them out the compiler would need every model's type.
/** One module's share of a model. Attach behaviour to it in the statements that follow. */
export class ModelDeclaration<
  in out N extends string,
  in out F extends Fields,
  out IsExtension extends boolean,
> implements AnyModelDeclaration {
  readonly behaviours: Behaviour[] = [];
  readonly fields: F;

  constructor(
    readonly name: N,
    readonly isExtension: IsExtension,
    readonly options: Partial<ModelDefinition>,
  ) {
    this.fields = (options.fields ?? {}) as F;
  }

  /** Changes attributes of a field that is already declared. A function gets the present ones. */
  alter(
    field: FieldName<N>,
    change: Partial<Attributes> | ((present: Attributes) => Partial<Attributes>),
  ): void {
    this.#attach({
      kind: "alter",
      field,
      change: typeof change === "function" ? change : () => change,
    });
  }

  /** Sets a field's default, where that takes other records. */
  default<K extends FieldName<N>>(
    field: K,
    value: (env: Env) => Awaitable<Answer<TypingOf<N, K>>>,
  ): void {
    this.alter(field, { default: value });
  }

  /** Sets the default of a property or a scoped field as SQL, which records without a value then follow. */
  fallback(field: FieldsLike<N, { settable: true }>, value: (env: Env) => Sql): void {
    this.alter(field, { fallback: value });
  }

  /** Makes its records units, such as currencies, that give other fields their digits and a symbol. */
  unit(unit: Unit<N>): void {
    const ask = { access: "read", cacheSeconds: 3600 } as const;
    const rowOf = (env: Env, id: number): Promise<Row<N>> =>
      env.asCaller().model(this.name as never).get(id) as Promise<Row<N>>;
    this.#attach({ kind: "unit", digits: unit.digits as Handler<number | null> });
    this.expose(
      "get_digits",
      { ...ask, params: [expect.integer] },
      async (env, id) => [null, await unit.digits(await rowOf(env, id))],
    );
    this.expose(
      "get_symbol",
      { ...ask, params: [expect.integer, expect.anything] },
      async (env, id) => [await unit.symbol(await rowOf(env, id)), unit.symbolFirst ? 0 : 1],
    );
  }

  /** Gives a `query` model records that are worked out from another model's. Several make a union. */
  from<M extends ModelName, Keys extends Columns<N>, Sums extends Columns<N>>(
    model: M,
    derivation: Derivation<N, M, Keys, Sums>,
  ): void {
    const source: object = { ...derivation, model };
    this.#attach({ kind: "source", source: source as RecordSource });
  }

  /** The same with a statement of one's own, which gives a column `id` and one for each stored field. */
  query(query: (env: Env) => Sql): void {
    this.#attach({ kind: "source", source: { query } });
  }

  /** Says how to get, set, search or sort a computed field. A later module may replace any part. */
  compute<K extends FieldsLike<N, { computed: true }>>(
    field: K,
    computing: Computing<N, TypingOf<N, K>>,
  ): void {
    this.#attach({ kind: "compute", field, computation: computing as object });
  }

  /** Gets several computed fields with one function, which answers for all rows in their order. */
  computeSeveral<K extends FieldsLike<N, { computed: true }>>(
    fields: readonly K[],
    get: OnRows<N, [], readonly { [Each in K]: Answer<TypingOf<N, Each>> }[]>,
  ): void {
    const computation = { getSeveral: get } as object;
    for (const field of fields) this.#attach({ kind: "compute", field, computation });
  }

  /** Changes other fields of a form when the user changes `field`. Nothing it writes is kept. */
  onChange<D extends Dependency<N>>(
    field: FieldName<N>,
    depends: readonly D[],
    handle: OnForm<N, D, Changes<N> | void>,
  ): void {
    this.#onForm("onChange", field, depends, handle);
  }

  /** Gives `field` its value on a form whenever one of `depends` changes. */
  onChangeWith<K extends FieldName<N>, D extends Dependency<N>>(
    field: K,
    depends: readonly D[],
    handle: OnForm<N, D, Answer<TypingOf<N, K>>>,
  ): void {
    this.#onForm("onChangeWith", field, depends, handle);
  }

  /** Suggests texts for a char field as the user types. */
  autocomplete<D extends Dependency<N>>(
    field: FieldName<N>,
    depends: readonly D[],
    handle: OnForm<N, D, readonly string[]>,
  ): void {
    this.#onForm("autocomplete", field, depends, handle);
  }

  /** Gives the choices of a selection or a reference that names a method for them. */
  choices<D extends Dependency<N> = never>(
    field: FieldName<N>,
    depends: readonly D[],
    handle: OnForm<N, D, Choices>,
  ): void {
    this.#onForm("choices", field, depends, handle);
  }

  /** Shows messages above a form whenever one of `depends` changes. */
  notify<D extends Dependency<N>>(
    depends: readonly D[],
    handle: OnForm<N, D, readonly Notice[]>,
  ): void {
    this.#attach({ kind: "notify", handler: { depends, handle: handle as Handler } });
  }

  /** Sets attributes on whatever `xpath` matches in the model's views, which then get the fields that they read and `depends`. */
  viewAttributes(
    xpath: string,
    attributes: ViewAttributes,
    depends: readonly FieldName<N>[] = [],
  ): void {
    this.#attach({ kind: "viewAttributes", attributing: { xpath, attributes, depends } });
  }

  /**
   * Adds to a record's values just before it is created, or before one of `fields` is written. The
   * row shows it as it will be, but for its lists.
   */
  onSave(
    fields: readonly FieldName<N>[],
    handle: (row: Row<N>, env: Env, given: Values<N>) => Awaitable<Values<N> | void>,
  ): void {
    this.#attach({ kind: "onSave", fields, handle: handle as Handler });
  }

  /** Checks records after they are created, or after one of `fields` is written. Throw to refuse. */
  validate(fields: readonly FieldName<N>[] | "all", handle: OnRows<N, [], void>): void {
    const only = fields === "all" ? undefined : fields;
    this.#attach({ kind: "validate", fields: only, handle: handle as Handler });
  }

  /** Checks a form before it is saved: a line that the client asks about, or a wizard's step. */
  preValidate(handle: OnForm<N, FieldName<N>, void>): void {
    this.#attach({ kind: "preValidate", handle: handle as Handler });
  }

  /** A record rule in code: callers reach only the records that match. Do not trust the context. */
  restrict(restrict: (mode: Mode, env: Env) => Awaitable<Domain<N>>): void {
    this.#attach({ kind: "restrict", restrict });
  }

  /** A button of the model's views, which clients may press. */
  button(
    name: string,
    button: ButtonOptions,
    press: OnRows<N, [], ButtonAnswer> = () => {},
  ): Method<N, [], ButtonAnswer> {
    return this.#method(name, { takesRows: true, run: press as Handler, button });
  }

  /** A method on records. Modules call, queue and override it; clients only if it is exposed. */
  method<Args extends unknown[], Result>(
    name: string,
    run: OnRows<N, Args, Result>,
    exposure?: NoInfer<Exposure<ParsersFor<Args>>>,
  ): Method<N, Args, Result> {
    return this.#method(name, {
      takesRows: true,
      run: run as Handler,
      exposure: exposure as Exposure,
    });
  }

  /** A method of the model as a whole, which clients call without ids. */
  expose<const Params extends readonly Parser<unknown>[], Result>(
    name: string,
    exposure: Exposure<Params>,
    run: (env: Env, ...args: ParsedBy<Params>) => Awaitable<Result>,
  ): Method<N, ParsedBy<Params>, Result> {
    return this.#method(name, {
      takesRows: false,
      run: (_rows, env, ...args) => run(env as Env, ...args as ParsedBy<Params>),
      exposure: exposure as Exposure,
    });
  }

  /** Work on no records in particular, which `ir.cron` can put on a schedule under `label`. */
  job(name: string, label: string, run: (env: Env) => Awaitable<unknown>): Method<N, [], unknown> {
    return this.#method(name, {
      takesRows: false,
      run: (_rows, env) => run(env as Env),
      job: label,
    });
  }

  /** Work on records, which administrators can choose under `label` as the action of a trigger. */
  reaction(
    name: string,
    label: string,
    run: OnRows<N, [trigger: Row<"ir.trigger">], unknown>,
  ): Method<N, [trigger: Row<"ir.trigger">], unknown> {
    return this.#method(name, { takesRows: true, run: run as Handler, reaction: label });
  }

  /** Wraps a verb, or a method of an earlier module. Call `next` to go on. */
  override<Verb extends keyof Overrides<N>>(verb: Verb, handle: Overrides<N>[Verb]): void;
  override<Args extends unknown[], Result>(
    method: Method<N, Args, Result>,
    handle: (
      next: (rows: readonly Row<N>[], ...args: Args) => Promise<Result>,
      rows: Row<N>[],
      env: Env,
      ...args: Args
    ) => Awaitable<Result>,
  ): void;
  override(target: string | { name: string }, handle: unknown): void {
    const name = typeof target === "string" ? target : target.name;
    this.#attach({ kind: "override", name, handle: handle as Handler });
  }

  #onForm(kind: FormEvent, field: string, depends: readonly string[], handle: unknown): void {
    this.#attach({ kind, field, handler: { depends, handle: handle as Handler } });
  }

  #method(name: string, method: MethodBehaviour): { model: N; name: string } {
    this.#attach({ kind: "method", name, method });
    return { model: this.name, name };
  }

  #attach(behaviour: Behaviour): void {
    this.behaviours.push(behaviour);
  }
}

type NoFields = Record<never, never>;

/** Declares a model. */
export function defineModel<N extends string, F extends Fields = NoFields>(
  name: N,
  definition: ModelDefinition<F, NoInfer<keyof F & string>>,
): ModelDeclaration<N, F, false> {
  UNLISTED.model.add(name);
  return new ModelDeclaration(name, false, definition);
}

/** Adds to another module's model, wherever this module is active. */
export function extendModel<N extends string, F extends Fields = NoFields>(
  name: N,
  extension: ModelExtension<F> = {},
): ModelDeclaration<N, F, true> {
  return new ModelDeclaration(name, true, extension);
}
