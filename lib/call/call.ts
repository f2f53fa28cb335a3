import type { Rights } from "../access/rights.ts";
import type { Transaction } from "../db/transaction.ts";
import { type Scope, Source } from "../domain/source.ts";
import { datetime } from "../fields/moments.ts";
import { PYSONEncoder } from "../pyson/codec.ts";
import type { Surroundings } from "../pyson/statement.ts";
import type { Model } from "../registry/model.ts";
import type { Registry } from "../registry/registry.ts";
import { titleOf } from "../registry/titles.ts";
import type { Context } from "../typing/context.ts";
import type { Env } from "../typing/env.ts";
import type { Dictionary } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { SOURCE_LANGUAGE } from "../values/language.ts";
import { checkLimit } from "../values/limits.ts";
import type { Temporal } from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import { stringify } from "../wire/json.ts";
import { Unfinished } from "./awaiting.ts";
import { CatalogMemory } from "./catalog-memory.ts";
import type { Catalog } from "./catalog.ts";
import type { Shelf } from "./record-cache.ts";
import { Standing } from "./standing.ts";
import type { Proof, Work } from "./work.ts";

const MOMENT = datetime("Moment");

class Changed {
  count = 0;
}

/** A piece of work, seen with a context, and either held to the user's rights or trusted. */
export class Call implements Scope {
  #trusted: Call | undefined;
  #forRules: Call | undefined;
  #env: Env | undefined;
  #languages: string[] | undefined;

  constructor(
    readonly work: Work,
    readonly context: Context,
    private readonly isChecked: boolean,
  ) {}

  get transaction(): Transaction {
    return this.work.given.transaction;
  }

  get catalog(): Catalog {
    return this.work.given.catalog;
  }

  get registry(): Registry {
    return this.catalog.registry;
  }

  /** Where today is. */
  get timeZone(): string {
    const { zones } = this.work.of(Standing);
    return zones.map((zoneOf) => zoneOf(this.context)).find(Boolean) ??
      this.catalog.settings.timeZone;
  }

  get surroundings(): Surroundings {
    return {
      timeZone: this.timeZone,
      resolveId: (module, id) => this.catalog.ref(`${module}.${id}`),
    };
  }

  get ruleValues(): Dictionary {
    const { id, login, groups } = this.rights.user;
    return {
      ...this.work.of(Standing).ruleValues,
      user_id: id,
      groups,
      user: { id, login, groups },
    };
  }

  // The moment stays, since a rule must hold in the present as well.
  get forRules(): Call {
    return this.#forRules ??= new Call(
      this.work,
      { ...this.work.of(Standing).ruleContext, _datetime: this.context._datetime },
      false,
    );
  }

  /** The user's rights, whether or not this call is held to them. */
  get rights(): Rights {
    return this.work.given.rights;
  }

  get proof(): Proof {
    return this.work.given.proof ?? {};
  }

  /** Who signs what it creates and writes. The system, whose id is 0, signs nothing. */
  get author(): number | null {
    return this.rights.user.id || null;
  }

  get checks(): Rights | undefined {
    return this.isChecked ? this.rights : undefined;
  }

  get trusted(): Call {
    return this.isChecked ? this.#trusted ??= new Call(this.work, this.context, false) : this;
  }

  /** Trusted and with no context, for what is remembered for every user. */
  get system(): Call {
    return new Call(this.work, {}, false);
  }

  get checked(): Call {
    return this.isChecked ? this : new Call(this.work, this.context, true);
  }

  get env(): Env {
    this.work.of(Unfinished).expect();
    return this.#env ??= this.work.given.envOf(this);
  }

  /** A promise for module code, which must await it. One that changes something has a `name`. */
  watch<T>(work: Promise<T>, name?: string): Promise<T> {
    return this.work.of(Unfinished).watch(work, name);
  }

  /** The codes in which translations are sought, from the nearest on. None in the source language. */
  get languages(): readonly string[] {
    return this.#languages ??= this.catalog.languages.chainOf(this.context.language)
      .map(({ code }) => code);
  }

  get moment(): Temporal.PlainDateTime | undefined {
    const { _datetime } = this.context;
    if (_datetime === undefined || _datetime === null) return undefined;
    return locating(
      () => "_datetime",
      () => MOMENT.type.parse(_datetime, MOMENT) as Temporal.PlainDateTime,
    );
  }

  /** The records of a model that the call has fetched, as this context shows them. */
  fetched(model: Model): Shelf {
    // What a query finds may depend on any key of the context, and on any change.
    if (model.kind === "query") {
      return this.work.records.shelf(
        model,
        "",
        `${this.work.records.version} ${stringify(this.context)}`,
      );
    }
    return this.work.records.shelf(
      model,
      model.translated.length ? this.#wording : "",
      model.history ? this.moment?.toString() : undefined,
    );
  }

  /** The language of translated fields, and a `?` if fuzzy translations count. */
  get #wording(): string {
    const [code] = this.languages;
    if (!code) return SOURCE_LANGUAGE;
    return this.context.fuzzy_translation === true ? `${code}?` : code;
  }

  /** The same call in each other wording in which it has fetched some of these records. */
  inOtherWordings(model: Model, ids: readonly number[]): Call[] {
    const held = model.translated.length ? this.work.records.wordingsOf(model, ids) : [];
    return held.filter((wording) => wording !== this.#wording).map((wording) =>
      this.withContext({
        language: wording.replace("?", ""),
        fuzzy_translation: wording.endsWith("?"),
      })
    );
  }

  withContext(context: Context): Call {
    return new Call(this.work, { ...this.context, ...context }, this.isChecked);
  }

  /** The first table of a new statement. */
  open(model: Model): Source {
    return Source.first(this, model);
  }

  encode(value: unknown): string {
    return new PYSONEncoder(this.surroundings).encode(value);
  }

  once<T>(key: string, make: () => T): T {
    return this.work.records.once(key, make);
  }

  requirePresent(): void {
    if (this.moment) throw new InputError("The past cannot be changed.");
  }

  requireChangeable(model: Model): void {
    this.requirePresent();
    if (model.kind === "query") {
      throw new InputError(
        msg('"{model}" is worked out from other records, and cannot be changed.', {
          model: titleOf(model),
        }),
      );
    }
  }

  /** Runs a change to `count` records. If it fails half done, the transaction can no longer commit. */
  async change<T>(model: Model, count: number, work: () => Promise<T>): Promise<T> {
    this.requireChangeable(model);
    if (this.proof.by) checkLimit("changed records per call", this.work.of(Changed).count += count);
    if (!model.name.startsWith("ir.")) this.work.records.changes++;
    if (model.cached) this.work.of(CatalogMemory).isBypassed = true;
    try {
      return await work();
    } catch (error) {
      this.transaction.doom(error);
      throw error;
    }
  }
}
