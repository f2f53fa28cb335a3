import type { Call } from "../../call/call.ts";
import type { Stored } from "../../call/record-cache.ts";
import type { Field, Model } from "../../registry/model.ts";
import { entryOf } from "../../values/collections.ts";
import { MissingError, Slip } from "../../values/errors.ts";
import { MODEL } from "../../values/identity.ts";
import { LIMITS } from "../../values/limits.ts";
import { Draft, idOfPointer, type Pointer } from "./draft.ts";
import { loadField, loadThrough } from "./load-field.ts";

/** Where a row's values come from. A draft's win over the stored ones. */
interface Backing {
  readonly stored?: Stored;
  readonly draft?: Draft;
}

const INNER = Symbol("row");

interface Inner extends Backing {
  readonly siblings: Siblings;
  readonly position: number;
}

/** The one class behind every `Row` type. Each model has a subclass with a getter per field. */
export class Row {
  readonly [INNER]: Inner;
  readonly id: number;

  constructor(inner: Inner) {
    this[INNER] = inner;
    this.id = (inner.draft ?? inner.stored)!.id;
  }

  get [MODEL](): string {
    return this[INNER].siblings.model.name;
  }
}

class Link {
  readonly [MODEL]: string;
  readonly #row: Row;
  readonly #field: Field;
  readonly #pointer: Pointer | null;
  readonly id: number | null;

  constructor(row: Row, field: Field, pointer: Pointer | null) {
    this.id = pointer === null ? null : idOfPointer(pointer);
    this.#pointer = pointer;
    this.#row = row;
    this.#field = field;
    this[MODEL] = field.target!;
  }

  then<A, B>(resolve?: (row: unknown) => A, reject?: (error: unknown) => B): Promise<A | B> {
    return this.#row[INNER].siblings.call.watch(awaited(this.#holder(), this.#field)).then(
      resolve,
      reject,
    );
  }

  [Symbol.toPrimitive](): never {
    throw unawaited(this.#field);
  }

  /** A row that holds this link: its own, or a stand-in if that has been written since. */
  #holder(): Row {
    if (heldValue(this.#row, this.#field) === this.#pointer) return this.#row;
    const { call, model } = this.#row[INNER].siblings;
    const draft = new Draft(model);
    draft.values.set(this.#field, this.#pointer);
    return new Siblings(call, model, [{ draft }]).rows[0];
  }

  /** The subclass for one many2one, with a getter for each list of its target. */
  static kindOf(link: Field): typeof Link {
    class Kind extends Link {}
    for (const list of link.related!.fields.values()) {
      if (!list.links || list.type.link !== "many" || list.name in Kind.prototype) continue;
      const load = (call: Call, rows: Row[]): Promise<unknown[]> =>
        loadThrough(call, link, list, rows);
      Object.defineProperty(Kind.prototype, list.name, {
        get(this: Link): Promise<unknown> {
          return promised(this.#row, list, shared(this.#holder(), load, load));
        },
      });
    }
    return Kind;
  }
}

interface Loads {
  readonly version: number;
  readonly pageSize: number;
  readonly pages: Promise<readonly unknown[]>[];
}

const BINARIES_AT_ONCE = 100;
const SMALLEST_PAGE = 10;

/** Rows that were fetched together, and that load together whatever one of them awaits. */
export class Siblings {
  readonly rows: Row[];
  readonly #loads = new Map<unknown, Loads>();

  constructor(readonly call: Call, readonly model: Model, backings: readonly Backing[]) {
    const Kind = entryOf(KINDS, model, () => kindOf(model));
    this.rows = backings.map((backing, position) =>
      new Kind({ ...backing, siblings: this, position })
    );
  }

  /** What `load` gives for one row, asked once for a whole page of rows. */
  async share(
    key: unknown,
    position: number,
    most: number,
    load: (rows: Row[]) => Promise<readonly unknown[]>,
  ): Promise<unknown> {
    const { version } = this.call.work.records;
    let loads = this.#loads.get(key);
    if (loads?.version !== version) {
      // Pages shrink in a loop that writes between its reads, or that loop would be quadratic.
      const pageSize = loads ? Math.max(SMALLEST_PAGE, loads.pageSize >> 2) : most;
      this.#loads.set(key, loads = { version, pageSize, pages: [] });
    }
    const { pages, pageSize } = loads;
    const page = Math.floor(position / pageSize);
    pages[page] ??= load(this.rows.slice(page * pageSize, (page + 1) * pageSize));
    const value = (await pages[page])[position % pageSize];
    if (value instanceof MissingError) throw value;
    return value;
  }
}

const KINDS = new WeakMap<Model, typeof Row>();

function kindOf(model: Model): typeof Row {
  class Kind extends Row {}
  for (const field of model.fields.values()) {
    if (field.name === "id") continue;
    Object.defineProperty(Kind.prototype, field.name, { get: getterOf(field) });
  }
  return Kind;
}

function getterOf(field: Field): (this: Row) => unknown {
  const position = field.model.eager.indexOf(field);
  if (position < 0) {
    return function (): unknown {
      return promised(this, field, awaited(this, field));
    };
  }
  if (!field.related) {
    const empty = field.type.nullAs === false ? false : null;
    return function (): unknown {
      return heldValue(this, field, position) ?? empty;
    };
  }
  const Kind = Link.kindOf(field);
  return function (): unknown {
    return new Kind(this, field, heldValue(this, field, position) as Pointer | null);
  };
}

/** A field's value as module code gets it, which says so when it is used as text or as a number. */
function promised(row: Row, field: Field, loading: Promise<unknown>): Promise<unknown> {
  return Object.assign(row[INNER].siblings.call.watch(loading), {
    [Symbol.toPrimitive](): never {
      throw unawaited(field);
    },
  });
}

function unawaited({ model, name }: Field): Slip {
  return new Slip(
    `The field ${model.name}.${name} was used as a value before it was loaded. Add the missing await.`,
  );
}

export function backingOf(row: Row): Backing {
  return row[INNER];
}

/** An eager field's value; a many2one's is its pointer. */
export function heldValue(row: Row, field: Field, position?: number): unknown {
  const { draft, stored } = row[INNER];
  return draft?.values.has(field)
    ? draft.values.get(field)
    : stored?.value(field, position) ?? null;
}

/** Any field's value, with rows for relations. */
export function awaited(row: Row, field: Field): Promise<unknown> {
  const most = field.type.name === "binary" ? BINARIES_AT_ONCE : LIMITS["records per call"];
  return shared(row, field, (call, rows) => loadField(call, field, rows), most);
}

/** What `load` gives for this row, when it is run once for all of the row's siblings. */
export function shared(
  row: Row,
  key: unknown,
  load: (call: Call, rows: Row[]) => Promise<readonly unknown[]>,
  most: number = LIMITS["records per call"],
): Promise<unknown> {
  const { siblings, position } = row[INNER];
  return siblings.share(key, position, most, (rows) => load(siblings.call, rows));
}

/** Any field's value, with ids for relations. */
export async function plainValue(row: Row, field: Field): Promise<unknown> {
  const isHeld = field.column && !field.type.lazy || row[INNER].draft?.values.has(field);
  const value = isHeld ? heldValue(row, field) : await awaited(row, field);
  if (!field.related || value === null) return value;
  const id = (target: unknown): number => idOfPointer(target as Pointer);
  return Array.isArray(value) ? value.map(id) : id(value);
}
