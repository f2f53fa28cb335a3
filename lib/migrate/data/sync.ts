import type { Call } from "../../call/call.ts";
import { type Sql, sql } from "../../db/sql.ts";
import { ALIAS, Encoded, qualify, Ref } from "../../declarations/data.ts";
import { readableAmong } from "../../orm/read/search.ts";
import { create, defaultsFor } from "../../orm/write/create.ts";
import { remove } from "../../orm/write/delete.ts";
import { write } from "../../orm/write/write.ts";
import { blaming, mistake } from "../../registry/mistake.ts";
import { fieldOf, isReference, type Model } from "../../registry/model.ts";
import {
  type Dictionary,
  entryOf,
  groupBy,
  mapValues,
  withoutUndefined,
} from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { sha256 } from "../../values/text.ts";
import type { Changes } from "../journal/changes.ts";
import { firstIds, followRenames } from "./aliases.ts";
import type { Declared } from "./declared.ts";
import { mindingLists } from "./left-out.ts";
import { settled } from "./pending.ts";

/** A row of `ir.model.data`. */
interface Entry {
  readonly module: string;
  readonly fs_id: string;
  readonly model: string;
  readonly db_id: number;
  readonly noupdate: boolean;
  readonly digest: string;
  /** The fields that the declaration gave, between commas. */
  readonly fields: string;
}

/** The digest of a record whose module is not active. */
const DORMANT = "dormant";

const placeOf = ({ place, id }: Declared): string => place ?? `record ${id}`;

const keyOf = (module: string, id: string): string => `${module}.${id}`;

/** Makes the database's declared records what the modules say, and touches nothing that is the same. */
export class DeclaredRecords {
  readonly #entries = new Map<string, Entry>();
  readonly #vanished = new Set<Entry>();
  readonly #records = new Map<string, Declared>();
  readonly #written = new Set<string>();
  /** For each record, the fields that another module used to change and no longer does. */
  readonly #released = new Map<string, string[]>();

  #firstId = (name: string): string => name;

  /** With `isDeactivating`, a record may have gone only because it depends on a module that has. */
  constructor(
    private readonly call: Call,
    private readonly changes: Changes,
    private readonly isDeactivating: boolean,
  ) {}

  async sync(records: readonly Declared[]): Promise<void> {
    await followRenames(this.call, this.changes, records);
    await this.#readEntries();
    for (const record of records) {
      const key = keyOf(record.module, record.id);
      if (this.#records.has(key)) {
        throw mistake(record.module, placeOf(record), "it is declared twice. Give it another id.");
      }
      this.#records.set(key, record);
    }
    this.#firstId = firstIds(records);
    this.#findReleased();
    // First what goes, where it can: a record that only changed its id would clash with itself.
    const undeclared = [...this.#entries].filter(([key, entry]) =>
      this.#records.has(key) ? !isOfKind(entry, this.#records.get(key)!) : entry.digest !== DORMANT
    ).reverse();
    const stubborn = [];
    for (const [key, entry] of undeclared) {
      const model = this.call.registry.models.get(entry.model);
      const isLeaf = !model?.referrers.length && !model?.sharesIdWith;
      if (isLeaf || this.#records.has(key)) await this.#retire(key, entry);
      else stubborn.push([key, entry] as const);
    }
    for (const record of records) {
      const place = placeOf(record);
      const apply = (): Promise<void> => blaming(record.module, place, () => this.#apply(record));
      await mindingLists(this.call, record, place, apply);
    }
    for (const [key, entry] of stubborn) await this.#retire(key, entry);
  }

  async #readEntries(): Promise<void> {
    const { call } = this;
    const entries = await call.env.query<Entry>(
      sql`select * from littoral.ir_model_data order by id`,
    );
    for (const entry of entries) {
      this.#entries.set(keyOf(entry.module, entry.fs_id), entry);
      call.catalog.declared.set(keyOf(entry.module, entry.fs_id), {
        model: entry.model,
        id: entry.db_id,
        isSecondary: isSecondary(entry.fs_id, entry.digest),
      });
    }
    await Promise.all([...groupBy(entries, ({ model }) => model)].map(async ([name, ofModel]) => {
      const model = call.registry.models.get(name);
      const present = model && await readableAmong(call, model, ofModel.map(({ db_id }) => db_id));
      for (const entry of ofModel) if (!present?.has(entry.db_id)) this.#vanished.add(entry);
    }));
  }

  #findReleased(): void {
    for (const [key, { fs_id, fields }] of this.#entries) {
      if (!fs_id.includes(".")) continue;
      const still = this.#records.get(key)?.values ?? {};
      const released = fields.split(",").filter((name) => name && still[name] === undefined);
      if (released.length) entryOf(this.#released, fs_id, () => []).push(...released);
    }
  }

  async #apply(record: Declared): Promise<void> {
    const { call } = this;
    const key = keyOf(record.module, record.id);
    const entry = this.#entries.get(key);
    if (record.aliasOf) return await this.#alias(record, record.aliasOf, entry);
    if (entry && record.noupdate) {
      if (!entry.noupdate || entry.digest === DORMANT) {
        await this.#save(record, entry.db_id, "", entry.fields);
      }
      return;
    }
    const model = call.registry.model(record.model);
    this.#requireReach(record, model.module, model.name);
    const find = (id: string): number => this.#find(record, id).id;
    const values = mapValues(
      await settled(withoutUndefined(record.values), { call, find }),
      (value, name) => this.#resolve(record, model, name, value),
    );
    const sum = digest(values);
    const isPatch = record.id.includes(".");
    const existing = isPatch
      ? this.#patched(record)
      : entry && !this.#vanished.has(entry)
      ? entry.db_id
      : undefined;
    const isSame = entry?.digest === sum && entry.db_id === existing && !entry.noupdate &&
      !this.#released.has(key);
    if (isSame && !(isPatch && this.#written.has(record.id))) return;
    let id = existing;
    if (id === undefined) [{ id }] = await create(call, model, [values]);
    else {
      const former = isPatch ? [] : [...entry!.fields.split(","), ...this.#released.get(key) ?? []];
      const dropped = await this.#dropped(model, former, values);
      await write(call, model, [{ rows: [id], values: { ...dropped, ...values } }]);
    }
    this.#written.add(key);
    this.changes.note(`${existing ? "update" : "create"} the record ${key}`);
    await this.#save(record, id, sum, Object.keys(values).join());
  }

  async #alias(record: Declared, of: string, entry: Entry | undefined): Promise<void> {
    const { model, id } = this.#find(record, of);
    if (entry?.model === model && entry.db_id === id) return;
    this.changes.note(`give the record ${qualify(record.module, of)} the id ${record.id}`);
    await this.#save({ ...record, model }, id, ALIAS, "");
  }

  /** A field that is no longer declared goes back to its default. */
  async #dropped(model: Model, former: string[], values: Dictionary): Promise<Dictionary> {
    const names = former.filter((name) => model.fields.has(name) && !(name in values));
    const defaults = names.length ? await defaultsFor(this.call, model, [values]) : {};
    return Object.fromEntries(names.map((name) => [name, defaults[name] ?? null]));
  }

  #resolve(record: Declared, model: Model, name: string, value: unknown): unknown {
    if (value instanceof Encoded) return this.call.encode(value.value);
    if (Array.isArray(value)) return value.map((item) => this.#resolve(record, model, name, item));
    if (!(value instanceof Ref)) return value;
    const target = this.#find(record, value.name);
    if (value.field) {
      return this.#records.get(this.#firstId(qualify(record.module, value.name)))
        ?.values[value.field];
    }
    const field = fieldOf(model, name);
    if (isReference(field)) return `${target.model},${target.id}`;
    const { sharesIdWith } = this.call.registry.model(target.model);
    if (!field.target || field.target === target.model || field.target === sharesIdWith) {
      return target.id;
    }
    throw new InputError(
      `"${name}" takes a record of ${field.target}, but ${value.name} is one of ${target.model}.`,
    );
  }

  #patched(record: Declared): number {
    const { model, id } = this.#find(record, record.id);
    if (model === record.model) return id;
    throw new InputError(`${record.id} is a record of ${model}. Mend the model or the id.`);
  }

  #find(record: Declared, id: string): { model: string; id: number } {
    const name = qualify(record.module, id);
    const found = this.#records.has(name) ? this.call.catalog.declared.get(name) : undefined;
    if (!found) {
      throw new InputError(`Nothing is declared as "${name}" before it. Mend the id or the order.`);
    }
    this.#requireReach(record, name.split(".")[0], name);
    return found;
  }

  #requireReach({ module, depends = [] }: Declared, owner: string, what: string): void {
    if ([module, ...depends].some((each) => this.call.registry.reaches(each, owner))) return;
    throw new InputError(`${what} comes from ${owner}. Add that module to \`depends\`.`);
  }

  async #save(
    { module, id: fsId, model, noupdate = false }: Declared,
    id: number,
    sum: string,
    fields: string,
  ): Promise<void> {
    this.call.catalog.declared.set(keyOf(module, fsId), {
      model,
      id,
      isSecondary: isSecondary(fsId, sum),
    });
    this.call.transaction.defer(forget(module, fsId));
    await this.call.transaction.query(sql`
      insert into littoral.ir_model_data (create_date, module, fs_id, model, db_id, noupdate, digest, fields)
      values (now() at time zone 'UTC', ${module}, ${fsId}, ${model}, ${id}, ${noupdate}, ${sum}, ${fields})`);
  }

  /** Only the framework's own configuration is deleted. Users' records may point at anything else. */
  async #retire(key: string, entry: Entry): Promise<void> {
    const { call } = this;
    const model = call.registry.models.get(entry.model);
    const isOwn = !isSecondary(entry.fs_id, entry.digest);
    const isOurs = model && !entry.noupdate && isOwn && !this.#vanished.has(entry);
    const goes = isOurs && model.cached && model.name.startsWith("ir.");
    const sleeps = isOurs && !goes && model.fields.get("active")?.column;
    await blaming(entry.module, `record ${entry.fs_id}`, async () => {
      if (goes) await remove(call, model, [entry.db_id]);
      if (sleeps) await write(call, model, [{ rows: [entry.db_id], values: { active: false } }]);
    });
    // Should its module come back, the same group or sequence must serve again, and not a twin.
    const mayReturn = !goes && isOwn &&
      (this.isDeactivating || !call.registry.modules.some(({ name }) => name === entry.module));
    await call.transaction.query(
      mayReturn
        ? sql`update littoral.ir_model_data
          set digest = ${DORMANT}, fields = fields || ${sleeps ? ",active" : ""}
          where module = ${entry.module} and fs_id = ${entry.fs_id}`
        : forget(entry.module, entry.fs_id),
    );
    this.#entries.delete(key);
    call.catalog.declared.delete(key);
    this.changes.note(`retire the record ${key}`);
  }
}

function isSecondary(id: string, digest: string): boolean {
  return id.includes(".") || digest === ALIAS;
}

function isOfKind({ model, digest }: Entry, record: Declared): boolean {
  return digest === ALIAS
    ? record.aliasOf !== undefined
    : !record.aliasOf && model === record.model;
}

function forget(module: string, id: string): Sql {
  return sql`delete from littoral.ir_model_data where module = ${module} and fs_id = ${id}`;
}

function digest(values: Dictionary): string {
  const spelled = (_key: string, item: unknown): unknown =>
    item instanceof Uint8Array ? sha256(item) : typeof item === "bigint" ? String(item) : item;
  return sha256(JSON.stringify(values, spelled));
}
