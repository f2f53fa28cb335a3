import type { Call } from "../call/call.ts";
import { type Sql, sql } from "../db/sql.ts";
import { Source } from "../domain/source.ts";
import { tableOf, valueOf } from "../domain/table.ts";
import { fieldOf, type Model } from "../registry/model.ts";
import { titleOf } from "../registry/titles.ts";
import type { Revision } from "../typing/records.ts";
import type { Dictionary } from "../values/collections.ts";
import { Slip } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { idOf, idsOf } from "../values/identity.ts";
import { verifySecret } from "../values/secrets.ts";
import type { Temporal } from "../values/temporal.ts";
import { read } from "./read/read.ts";
import { revisionsOf } from "./read/revisions.ts";
import { type Query, searchCount, searchRows, whereOf } from "./read/search.ts";
import { type Grouping, totals } from "./read/totals.ts";
import { fetchRows, hasId } from "./rows/fetch-rows.ts";
import { guardRecords, requireRecords } from "./rows/guards.ts";
import type { Row } from "./rows/row.ts";
import { copy } from "./write/copy.ts";
import { create, SINGLETON_ID } from "./write/create.ts";
import { remove } from "./write/delete.ts";
import { forget, restore } from "./write/past.ts";
import { type Change, write } from "./write/write.ts";

/** Numbers the queries that modules write to put inside others, so that their aliases differ. */
class Subqueries {
  count = 0;
}

type Verb<T> = (call: Call, model: Model) => Promise<T>;

/** No types are checked in the console, or in JavaScript. */
function listFor<T>(method: string, given: readonly T[]): readonly T[] {
  if (Array.isArray(given)) return given;
  throw new Slip(`${method}() takes a list, even of one: ${method}([{ … }]).`);
}

/** What `Records` promises, for any model. The types are checked where modules call it. */
export class ModelRecords {
  readonly #call: Call;
  readonly #model: Model;

  constructor(call: Call, model: Model) {
    this.#call = call;
    this.#model = model;
  }

  fields(): Dictionary[] {
    return [...this.#model.fields.values()].filter(({ isBase }) => !isBase)
      .map((field) => ({
        name: field.name,
        string: titleOf(field),
        type: field.type.name,
        isStored: Boolean(field.column),
        ...field.target && { target: field.target },
      }));
  }

  search(domain: unknown = [], page: Omit<Query, "domain"> = {}): Promise<Row[]> {
    return this.#reading((call, model) => searchRows(call, model, { ...page, domain }));
  }

  async find(domain: unknown, order?: unknown): Promise<Row | null> {
    return (await this.search(domain, { order, limit: 1 }))[0] ?? null;
  }

  count(domain: unknown = []): Promise<number> {
    return this.#reading((call, model) => searchCount(call, model, { domain }));
  }

  totals(domain: unknown, grouping: Grouping): Promise<Dictionary[]> {
    return this.#reading((call, model) => totals(call, model, domain, grouping));
  }

  browse(ids: readonly number[]): Promise<Row[]> {
    return this.#reading(async (call, model) => {
      await requireRecords(call, model, "read", expect.ids(ids));
      return await fetchRows(call, model, ids);
    });
  }

  async get(id?: number): Promise<Row> {
    const [row] = await this.browse([this.#model.kind === "singleton" ? SINGLETON_ID : id!]);
    return row;
  }

  read(rows: unknown, names: readonly string[]): Promise<Dictionary[]> {
    return this.#reading((call, model) => read(call, model, this.#ids(rows), names));
  }

  create(values: readonly unknown[]): Promise<Row[]> {
    return this.#changing(
      "create",
      (call, model) => create(call, model, listFor("create", values)),
    );
  }

  write(rows: unknown, values: unknown): Promise<void> {
    return this.writeEach([{ rows, values }]);
  }

  writeEach(changes: readonly Change[]): Promise<void> {
    return this.#changing(
      "write",
      (call, model) => write(call, model, listFor("writeEach", changes)),
    );
  }

  delete(rows: unknown): Promise<void> {
    return this.#changing("delete", (call, model) => remove(call, model, this.#ids(rows)));
  }

  copy(rows: unknown, values: unknown = {}): Promise<Row[]> {
    const valuesFor = (row: Row): unknown => typeof values === "function" ? values(row) : values;
    return this.#changing("copy", async (call, model) => {
      const originals = await this.browse(this.#ids(rows));
      return await copy(
        call,
        model,
        originals.map((row) => ({ id: row.id, values: valuesFor(row) })),
      );
    });
  }

  // A plain lock would let the other call go on with its old snapshot. An update makes it restart.
  lock(rows: unknown): Promise<void> {
    return this.#changing("lock", async (call, model) => {
      const ids = this.#ids(rows);
      call.requireChangeable(model);
      await guardRecords(call, model, "write", ids);
      const source = call.open(model);
      await call.transaction.query(
        sql`update ${source.from} set create_uid = create_uid where ${hasId(source, ids)}`,
      );
    });
  }

  revisions(rows: unknown): Promise<Revision[]> {
    return this.#reading((call, model) => revisionsOf(call, model, this.#ids(rows)));
  }

  restore(rows: unknown, moment: Temporal.PlainDateTime): Promise<void> {
    return this.#changing(
      "restore",
      (call, model) => restore(call, model, this.#ids(rows), moment),
    );
  }

  forget(rows: unknown): Promise<void> {
    return this.#changing("forget", (call, model) => forget(call, model, this.#ids(rows)));
  }

  select(domain: unknown, value?: (table: unknown) => Sql): Sql {
    const source = Source.first(
      this.#call,
      this.#model,
      { prefix: `s${this.#call.work.of(Subqueries).count++}_` },
    );
    const where = whereOf(this.#call, source, domain);
    return sql`select ${value?.(tableOf(source)) ?? source.id} from ${source.from} where ${where}`;
  }

  async verify(row: unknown, name: string, secret: string): Promise<boolean> {
    await guardRecords(this.#call, this.#model, "read", this.#ids([row]));
    const source = this.#call.open(this.#model).inPresent();
    const [found] = await this.#call.transaction.query(sql`
      select ${valueOf(source, fieldOf(this.#model, name))} from ${source.from}
      where ${source.id} = ${idOf(row, this.#model.name)}`);
    return await verifySecret(secret, found?.[0] as string ?? null);
  }

  #reading<T>(verb: Verb<T>, name?: string): Promise<T> {
    return this.#call.watch((async () => await verb(this.#call, this.#model))(), name);
  }

  #changing<T>(name: string, verb: Verb<T>): Promise<T> {
    return this.#reading(verb, `A ${name}() of ${this.#model.name}`);
  }

  #ids(rows: unknown): number[] {
    return idsOf(rows, this.#model.name);
  }
}
