import { ruleOf, ruleRefusal } from "../domain/rules.ts";
import { and, join, sql } from "../db/sql.ts";
import { adopt } from "../expression/host-values.ts";
import { Custom, type Value } from "../expression/value.ts";
import { splitReference } from "../fields/reference.ts";
import type { Call } from "../call/call.ts";
import { hasId } from "../orm/rows/fetch-rows.ts";
import { isPublicRead, Projection } from "../orm/read/projection.ts";
import { type Field, isReference, type Model } from "../registry/model.ts";
import { type Awaitable, type Dictionary, entryOf } from "../values/collections.ts";
import { checkLimit } from "../values/limits.ts";

/** The name under which `read` gives an attribute: a field's own, or that of its label. */
function keyOf({ fields }: Model, name: string): string | undefined {
  const labelled = name.endsWith("_string") ? fields.get(name.slice(0, -7)) : undefined;
  return fields.has(name) ? name : labelled && `${labelled.name}:string`;
}

/** Whether a template finds that name on a record of the model. */
export function hasAttribute(model: Model, name: string): boolean {
  return name === "__name__" || keyOf(model, name) !== undefined;
}

/** A record as a template sees it: its fields, and nothing else. */
export class Printable extends Custom {
  readonly kind: string;
  /** By the name that `read` takes. Undefined where a rule hides the record. */
  readonly values = new Map<string, Value | undefined>();

  constructor(private readonly pool: RecordPool, readonly model: Model, readonly id: number) {
    super();
    this.kind = `a record of ${model.name}`;
  }

  override attribute(name: string): Awaitable<Value | undefined> {
    if (name === "id") return this.id;
    if (name === "__name__") return this.model.name;
    const key = keyOf(this.model, name);
    if (key === undefined) return undefined;
    return this.values.has(key) ? this.#loaded(key) : this.#load(key);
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
  #count = 0;

  constructor(private readonly call: Call) {}

  record(model: Model, id: number): Printable {
    return entryOf(entryOf(this.#records, model, () => new Map()), id, () => {
      checkLimit("records per report", ++this.#count);
      return new Printable(this, model, id);
    });
  }

  async load(model: Model, key: string): Promise<void> {
    const records = [...this.#records.get(model)!.values()].filter((it) => !it.values.has(key));
    const call = isPublicRead(model, [key]) ? this.call.trusted : this.call;
    // The plain columns come together: a template that shows one shows several.
    const plain = model.eager.filter((field) =>
      !field.isBase && (call.checks?.canField(field, "read") ?? true)
    ).map(({ name }) => name);
    const keys = plain.includes(key) ? plain : [key];
    const asSize = call.withContext({ [`${model.name}.${key}`]: "size" });
    const found = await readVisible(asSize, model, records.map(({ id }) => id), keys);
    for (const { id, values } of records) {
      const read = found.get(id);
      for (const key of keys) {
        values.set(key, read && this.#valueOf(model.fields.get(key), read[key]));
      }
    }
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
