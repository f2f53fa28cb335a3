import type { Domain } from "../typing/domains.ts";
import type { Changes } from "../typing/forms.ts";
import type { FieldName } from "../typing/models.ts";
import type { Values } from "../typing/rows.ts";
import { type Dictionary, isDictionary } from "../values/collections.ts";
import type { Connection } from "./connection.ts";
import { fillDefaults } from "./editing.ts";
import { Form } from "./form.ts";
import { Sheet } from "./sheet.ts";
import type { Entries, Path, Query, Selected } from "./typing.ts";

/** One record's id, or several. */
export type Ids = number | readonly number[];

/** The protocol puts a link's record under `author.`; here it takes the place of the id. */
function nested(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(nested);
  if (!isDictionary(value)) return value;
  const record: Dictionary = {};
  for (const [name, item] of Object.entries(value)) {
    if (name.endsWith(".")) record[name.slice(0, -1)] = nested(item);
    else if (!name.endsWith(":") && !Object.hasOwn(value, `${name}.`)) record[name] = item;
  }
  return record;
}

/** The records of one model, on a server. */
export class RemoteModel<N> {
  readonly #connection: Connection;

  constructor(connection: Connection, readonly name: N & string) {
    this.#connection = connection;
  }

  /** The records that match. */
  async search<P extends Path<N> = never>(
    domain: Domain<N> = [],
    { fields, order, limit, offset }: Query<N, P> = {},
  ): Promise<Selected<N, [P] extends [never] ? "rec_name" : P>[]> {
    const names = fields ?? ["rec_name"];
    return nested(await this.call("search_read", domain, offset, limit, order, names)) as never;
  }

  /** How many records match. */
  count(domain: Domain<N> = []): Promise<number> {
    return this.call("search_count", domain);
  }

  /** Some fields of one record. */
  async get<P extends Path<N>>(id: number, fields: readonly P[]): Promise<Selected<N, P>> {
    const [record] = await this.call<unknown[]>("read", [id], fields);
    return nested(record) as Selected<N, P>;
  }

  /** Makes a record, or several at once, and gives the ids. */
  create(values: readonly Values<N>[]): Promise<number[]>;
  create(values: Values<N>): Promise<number>;
  async create(values: Values<N> | readonly Values<N>[]): Promise<Ids> {
    const ids = await this.call<number[]>("create", [values].flat());
    return Array.isArray(values) ? ids : ids[0];
  }

  /** Gives the records the same values. */
  async write(ids: Ids, values: Values<N>): Promise<void> {
    await this.call("write", [ids].flat(), values);
  }

  /** Deletes the records. */
  async delete(ids: Ids): Promise<void> {
    await this.call("delete", [ids].flat());
  }

  /** Copies a record, with `values` in place of its own, and gives the copy's id. */
  async copy(id: number, values: Values<N> = {}): Promise<number> {
    return (await this.call<number[]>("copy", [id], values))[0];
  }

  /** Presses a button on the records, and gives its answer. */
  press(button: string, ids: Ids): Promise<unknown> {
    return this.call(button, [ids].flat());
  }

  /** What the server changes on a form with these values, when the user has changed `field`. */
  onChange(field: FieldName<N>, values: Entries<N>): Promise<Changes<N>> {
    return this.call("on_change", values, [field]);
  }

  /** Opens a record for editing; with no id, a new one with its defaults. */
  async form(id?: number): Promise<Form<N>> {
    const sheet = await Sheet.open(this.#connection, this.name, id);
    await (sheet.isNew ? fillDefaults(sheet) : sheet.reload());
    return new Form(sheet);
  }

  /** Calls any method that the model offers. */
  call<Result = unknown>(method: string, ...params: unknown[]): Promise<Result> {
    return this.#connection.call(`model.${this.name}.${method}`, ...params);
  }
}
