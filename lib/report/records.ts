import { ruleOf, ruleRefusal } from "../domain/rules.ts";
import { and, join, sql } from "../db/sql.ts";
import { adopt } from "../expression/host-values.ts";
import { Custom, isList, tuple, type Value } from "../expression/value.ts";
import { splitReference } from "../fields/reference.ts";
import type { Call } from "../call/call.ts";
import { existingRows, hasId } from "../orm/rows/fetch-rows.ts";
import { isPublicRead, Projection } from "../orm/read/projection.ts";
import { type Field, fieldOf, isReference, type Model } from "../registry/model.ts";
import { type Awaitable, type Dictionary, entryOf } from "../values/collections.ts";
import { checkLimit } from "../values/limits.ts";
import { boundsFor } from "../orm/rows/bounds.ts";
import { FileBatches } from "./files.ts";
import { BOUNDS, ModelClass } from "./model-class.ts";
import { Speaker } from "./speaker.ts";
import { askUnit, type Unit } from "./units.ts";

/** The name under which `read` gives an attribute: a field's own, or that of its label. */
function keyOf({ fields }: Model, name: string): string | undefined {
  const labelled = name.endsWith("_string") ? fields.get(name.slice(0, -7)) : undefined;
  return fields.has(name) ? name : labelled && `${labelled.name}:string`;
}

/** Whether a template finds that name on a record of the model. */
export function hasAttribute(model: Model, name: string): boolean {
  return ["__name__", "__class__", "set_lang"].includes(name) || keyOf(model, name) !== undefined;
}

/** A record as a template sees it: its fields, and none of its methods. */
export class Printable extends Custom {
  readonly kind: string;
  readonly #values = new Map<string, Map<string, Value | undefined>>();
  readonly #units = new Map<string, Promise<Unit>>();

  constructor(private readonly pool: RecordPool, readonly model: Model, readonly id: number) {
    super();
    this.kind = `a record of ${model.name}`;
  }

  /** In the present language, by the name that `read` takes. Undefined where a rule hides it. */
  get values(): Map<string, Value | undefined> {
    return entryOf(this.#values, this.pool.speaker.key, () => new Map());
  }

  override attribute(name: string): Awaitable<Value | undefined> {
    if (name === "id") return this.id;
    if (name === "__name__") return this.model.name;
    if (name === "__class__") return new ModelClass(this, this.pool.speaker);
    const key = keyOf(this.model, name);
    if (key !== undefined) return this.read(key);
    return name === "set_lang" ? this.pool.speaker.setLang : undefined;
  }

  /** A field's value by its name, or something about it: `state:string`, `price:digits`. */
  read(key: string): Awaitable<Value> {
    return this.values.has(key) ? this.#loaded(key) : this.#load(key);
  }

  /** If its model has units, what clients would be told of this one. */
  asUnit(): Promise<Unit> | undefined {
    const { model, id, pool: { speaker } } = this;
    return model.unitDigits &&
      entryOf(this.#units, speaker.key, () => speaker.within((call) => askUnit(call, model, id)));
  }

  override toString(): string {
    return `${this.model.name},${this.id}`;
  }

  async #load(key: string): Promise<Value> {
    await this.pool.load(this.model, key);
    return this.#loaded(key);
  }

  #loaded(key: string): Value {
    const value = this.values.get(key);
    if (value === undefined) throw ruleRefusal(this.model, "read");
    return value;
  }
}

/**
 * The records that one report has met. A value that one of them is asked for is read for all of
 * that model's, so the number of statements follows from the template, not from the records.
 */
export class RecordPool {
  readonly #records = new Map<Model, Map<number, Printable>>();
  readonly #files = new FileBatches();
  #count = 0;

  constructor(private readonly call: Call, readonly speaker: Speaker = new Speaker(call)) {}

  record(model: Model, id: number): Printable {
    return entryOf(entryOf(this.#records, model, () => new Map()), id, () => {
      checkLimit("records per report", ++this.#count);
      return new Printable(this, model, id);
    });
  }

  async load(model: Model, key: string): Promise<void> {
    const records = [...this.#records.get(model)!.values()].filter((it) => !it.values.has(key));
    const [name, aspect] = key.split(":");
    const field = fieldOf(model, name);
    const isPublic = isPublicRead(model, [key]);
    // Ahead of the read, which would refuse in the document's language.
    const checks = isPublic ? undefined : this.call.checks;
    checks?.require(model, "read");
    checks?.requireField(field, "read");
    await this.speaker.within((spoken) => {
      const call = isPublic ? spoken.trusted : spoken;
      if (BOUNDS.some((bound) => bound === aspect)) return loadBounds(call, field, records);
      if (field.type.name === "binary" && !aspect) return this.#loadFiles(call, field, records);
      return this.#loadValues(call, model, key, records);
    });
  }

  async #loadValues(
    call: Call,
    model: Model,
    key: string,
    records: readonly Printable[],
  ): Promise<void> {
    // The plain columns come together: a template that shows one shows several.
    const plain = model.eager.filter((field) =>
      !field.isBase && (call.checks?.canField(field, "read") ?? true)
    ).map(({ name }) => name);
    const keys = plain.includes(key) ? plain : [key];
    const found = await readVisible(call, model, records.map(({ id }) => id), keys);
    for (const { id, values } of records) {
      const read = found.get(id);
      for (const key of keys) {
        values.set(key, read && this.#valueOf(model.fields.get(key), read[key]));
      }
    }
  }

  async #loadFiles(
    call: Call,
    { model, name }: Field,
    records: readonly Printable[],
  ): Promise<void> {
    const read = async <T>(form: string, ids: readonly number[]): Promise<Map<number, T>> => {
      const inForm = call.withContext({ [`${model.name}.${name}`]: form });
      const found = await readVisible(inForm, model, ids, [name]);
      return new Map(
        ids.filter((id) => found.has(id)).map((id) => [id, found.get(id)![name] as T]),
      );
    };
    const sizes = await read<number>("size", records.map(({ id }) => id));
    const filled = new Map([...sizes].filter(([, size]) => size));
    const files = this.#files.open(filled, (ids) => read<Uint8Array>("", ids));
    for (const { id, values } of records) values.set(name, files.get(id) ?? sizes.get(id));
  }

  #valueOf(field: Field | undefined, read: unknown): Value {
    if (!field) return adopt(read);
    const { related, type } = field;
    if (read === null || read === undefined) return type.nullAs === false ? false : null;
    if (related) {
      const target = (id: unknown): Value => this.record(related, id as number);
      return Array.isArray(read) ? read.map(target) : target(read);
    }
    if (!isReference(field)) return adopt(read);
    const [name, id] = splitReference(read as string);
    const model = this.call.registry.models.get(name);
    return model && id >= 0 ? this.record(model, id) : read as string;
  }
}

async function loadBounds(call: Call, field: Field, records: readonly Printable[]): Promise<void> {
  const { model, name } = field;
  const ids = records.map(({ id }) => id);
  const [visible, rows] = await Promise.all([
    readVisible(call, model, ids, []),
    existingRows(call, model, ids),
  ]);
  const bounds = await boundsFor(call.trusted, field, rows);
  const byId = new Map(rows.map(({ id }, at) => [id, bounds[at]]));
  for (const { id, values } of records) {
    for (const bound of BOUNDS) {
      const given = adopt(byId.get(id)?.[bound]);
      const value = isList(given) ? tuple(...given) : given;
      values.set(`${name}:${bound}`, visible.has(id) ? value : undefined);
    }
  }
}

/** Like `read`, but a hidden record is left out: the template may never ask for that one. */
async function readVisible(
  call: Call,
  model: Model,
  ids: readonly number[],
  names: readonly string[],
): Promise<Map<unknown, Dictionary>> {
  call.checks?.require(model, "read");
  const source = call.open(model);
  const projection = new Projection(call, source, names);
  const visible = and([hasId(source, ids), ruleOf(source, "read")]);
  const found = await call.transaction.query(
    sql`select ${join(projection.columns)} from ${source.from} where ${visible}`,
  );
  const records = Array.from(found, (columns) => projection.build(columns));
  if (!projection.isComplete) await projection.complete();
  return new Map(records.map((record) => [record.id, record]));
}
