import type { FieldName, ModelName } from "../typing/models.ts";
import type { Values } from "../typing/rows.ts";
import type { Dictionary } from "../values/collections.ts";

/** Stands for a declared record, or for one of its fields, until migration knows it. */
export class Ref {
  constructor(readonly name: string, readonly field?: string) {}
}

/** A value that is stored as encoded PYSON. */
export class Encoded {
  constructor(readonly value: unknown) {}
}

/** A file of a module. Only migration reads it. */
export class ModuleFile {
  constructor(readonly url: URL) {}

  get name(): string {
    return decodeURIComponent(this.url.pathname.split("/").at(-1)!);
  }

  /** For the fingerprint, which must not depend on where the code is installed. */
  toJSON(): string {
    return this.name;
  }
}

/** A record that a module declares. With a dot in its id, it changes another module's record. */
export interface DataRecord {
  readonly model: string;
  readonly id: string;
  readonly values: Dictionary;
  /** Created once, and then the user's to change or delete. */
  readonly noupdate?: boolean;
  /** The record for which this one is only a second id. */
  readonly aliasOf?: string;
}

/** Declared records and XML data files, nested as deep as is handy. */
export type Data = DataRecord | ModuleFile | readonly Data[];

export function flatten(data: Data | undefined): (DataRecord | ModuleFile)[] {
  if (data === undefined) return [];
  return "model" in data || data instanceof ModuleFile ? [data] : data.flatMap(flatten);
}

/** The records of one of Tryton's XML data files: `new URL("./library.xml", import.meta.url)`. */
export function xmlData(file: URL): Data {
  return new ModuleFile(file);
}

/** The record declared as `id` in this module, or as `module.id` in another. */
export function ref(id: string): Ref {
  return new Ref(id);
}

export function qualify(module: string, id: string): string {
  return id.includes(".") ? id : `${module}.${id}`;
}

/** A record that migration creates and keeps as declared. With `noupdate`, it only creates it. */
export function record<N extends ModelName>(
  model: N,
  id: string,
  values: {
    readonly [K in FieldName<N>]?: (K extends keyof Values<N> ? Values<N>[K] : never) | Ref;
  },
  options: { readonly noupdate?: boolean } = {},
): DataRecord {
  return { model, id, values, ...options };
}

/** What a second id has in `ir.model.data` in place of a digest. */
export const ALIAS = "alias";

/** A second id for a record that is declared above. After a change of id, it keeps the former one. */
export function alias(id: string, of: string): Data {
  return { model: "ir.model.data", id, values: {}, aliasOf: of };
}

export function encoded(value: unknown): Encoded | undefined {
  return value === undefined ? undefined : new Encoded(value);
}

/** The id of a record that comes with another: `act_book` and `res.group_x` make one name. */
export function partId(owner: string, part: string): string {
  return `${owner}_${part}`.toLowerCase().replace(/\W+/g, "_");
}

export function buttonId(model: string, name: string): string {
  return partId("button", `${model}_${name}`);
}

export function groupLinks(
  model: string,
  field: string,
  id: string,
  groups: readonly string[] = [],
): DataRecord[] {
  return groups.map((group) => ({
    model,
    id: partId(id, group),
    values: { [field]: ref(id), group: ref(group) },
  }));
}
