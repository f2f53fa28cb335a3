import type { Rights } from "../access/rights.ts";
import { join, raw, type Sql, sql, typed } from "../db/sql.ts";
import type { Surroundings } from "../pyson/statement.ts";
import { type Field, fieldOf, type Model, requireTable } from "../registry/model.ts";
import type { Registry } from "../registry/registry.ts";
import type { Context } from "../typing/context.ts";
import type { Env } from "../typing/env.ts";
import type { Dictionary } from "../values/collections.ts";
import { SOURCE_LANGUAGE } from "../values/language.ts";
import { checkLimit } from "../values/limits.ts";
import type { Temporal } from "../values/temporal.ts";
import { derivedTable } from "./derived.ts";
import { tableAsOf } from "./history.ts";

/** What writing a statement needs to know of the call. */
export interface Scope {
  readonly registry: Registry;
  /** The rights that bind the call; none for module code. */
  readonly checks: Rights | undefined;
  /** The same call, as module code runs in it. */
  readonly trusted: Scope;
  readonly env: Env;
  readonly context: Context;
  /** What rules may read. Nothing that a client sends can sway it. */
  readonly ruleValues: Dictionary;
  /** The same call, trusted, and with the stored user's context in place of the client's. */
  readonly forRules: Scope;
  /** The codes in which translations are sought, from the nearest on. */
  readonly languages: readonly string[];
  /** The moment as of which the models that keep history are read, if not now. */
  readonly moment: Temporal.PlainDateTime | undefined;
  withContext(context: Context): Scope;
  readonly surroundings: Surroundings;
  /** What `make` gave for `key` in this call, as long as nothing has been written since. */
  once<T>(key: string, make: () => T): T;
}

/** What some forms hold, for a statement that answers as if they were saved. */
export interface Forms {
  /** What stands in for a model's table. */
  table(model: Model): Sql | undefined;
  /** A JSON object of the values that no column of such a table gives, by the id of their form. */
  entered(field: Field): Sql | undefined;
}

/** How one statement differs from the usual. */
interface Outlook {
  /** Starts its aliases. One that will stand inside another needs a prefix of its own. */
  readonly prefix?: string;
  readonly forms?: Forms;
  /** Hears of each field that it reads, and of the table that a relation leads it to. */
  readonly onUse?: (source: Source, field: Field, target?: Source) => void;
}

interface Tally extends Outlook {
  /** That of the statement's first table. */
  readonly moment?: Sql;
  aliases: number;
  clauses: number;
  joins?: Joins;
}

/** The tables that a statement joins to one of its own, in place of a subquery for each row. */
interface Joins {
  /** Of the tables to which more may be joined. */
  readonly aliases: Set<Sql>;
  readonly clauses: Sql[];
  readonly most: number;
}

/** A model's table under an alias of its own, inside one statement. */
export class Source {
  readonly id: Sql;

  constructor(
    readonly scope: Scope,
    readonly model: Model,
    private readonly tally: Tally,
    /** As of when it shows a model that keeps history, if not now. */
    readonly moment?: Sql,
    readonly alias: Sql = raw(`${tally.prefix ?? "t"}${tally.aliases++}`),
  ) {
    this.id = sql`${alias}.id`;
  }

  /** The first table of a statement. */
  static first(scope: Scope, model: Model, outlook?: Outlook): Source {
    const moment = scope.moment && typed(scope.moment, "timestamp");
    return new Source(scope, model, { ...outlook, moment, aliases: 0, clauses: 0 }, moment);
  }

  get from(): Sql {
    const { model, moment, tally } = this;
    // The forms stand for one moment, and not for another that a relation leads to.
    const standIn = !model.history || moment === tally.moment
      ? this.forms?.table(model)
      : undefined;
    return sql`${standIn ?? this.#table()} ${this.alias}`;
  }

  get forms(): Forms | undefined {
    return this.tally.forms;
  }

  /** The id to sort by. Unsaved lines count down from -1, and will come last once they are saved. */
  get rank(): Sql {
    const { id } = this;
    return this.forms
      ? sql`(case when ${id} < 0 then 2147483647::bigint - ${id} else ${id} end)`
      : id;
  }

  #table(): Sql {
    const { model, moment } = this;
    if (model.kind === "query") return derivedTable(this.scope.trusted, model, this.forms);
    return moment && model.history ? tableAsOf(model, moment) : requireTable(model).table;
  }

  /**
   * What `write` gives, and the joins that must follow `from` for it. They pay where all records are
   * looked at, since PostgreSQL may then read the other table once, or start from its indexes.
   */
  joining<T>(write: () => T, most: number = Infinity): [written: T, joins: Sql] {
    const { tally } = this;
    const { clauses } = tally.joins = { aliases: new Set([this.alias]), clauses: [], most };
    try {
      return [write(), join(clauses, "")];
    } finally {
      tally.joins = undefined;
    }
  }

  get canJoin(): boolean {
    const { joins } = this.tally;
    return joins !== undefined && joins.aliases.has(this.alias) &&
      joins.clauses.length < joins.most;
  }

  /** Joins a table that has at most one row for each record. */
  join({ alias }: Source, from: Sql, link: Sql): void {
    this.tally.joins!.aliases.add(alias);
    this.tally.joins!.clauses.push(sql` left join ${from} on ${link}`);
  }

  noteUse(field: Field, target?: Source): void {
    this.tally.onUse?.(this, field, target);
  }

  /** Another table of the same statement. */
  open(model: Model, moment: Sql | undefined = this.moment): Source {
    return new Source(this.scope, model, this.tally, moment);
  }

  /** Another alias of the same model, which shows the present. */
  inPresent(): Source {
    return new Source(this.scope.withContext({ _datetime: null }), this.model, this.tally);
  }

  /** The same table for a rule, which the caller's context must not sway. */
  forRule(): Source {
    return new Source(this.scope.forRules, this.model, this.tally, this.moment, this.alias);
  }

  /** The same for a rule in code, which has the caller's context but for the language. */
  forRestriction(): Source {
    const { trusted } = this.scope;
    const scope = trusted.languages.length
      ? trusted.withContext({ language: SOURCE_LANGUAGE })
      : trusted;
    return new Source(scope, this.model, this.tally, this.moment, this.alias);
  }

  /** The same table, with its translated fields in another language. */
  inLanguage(language: string): Source {
    return new Source(
      this.scope.withContext({ language }),
      this.model,
      this.tally,
      this.moment,
      this.alias,
    );
  }

  /** The same table, for SQL that a module or a rule writes. */
  trusted(): Source {
    return this.scope.checks
      ? new Source(this.scope.trusted, this.model, this.tally, this.moment, this.alias)
      : this;
  }

  /** A field that the caller filters or sorts on, which reveals as much as reading it. */
  revealed(name: string): Field {
    const field = fieldOf(this.model, name);
    const { checks } = this.scope;
    checks?.requireField(field, "read");
    if (name === "rec_name" && this.model.recName) this.revealed(this.model.recName);
    return field;
  }

  countClause(): void {
    if (this.scope.checks) checkLimit("domain clauses", ++this.tally.clauses);
  }
}
