import type { Call } from "../call/call.ts";
import { splitReference } from "../fields/reference.ts";
import { isPublicRead } from "../orm/read/projection.ts";
import { readExisting } from "../orm/read/read.ts";
import { checkWeight, isWeighed } from "../orm/read/weight.ts";
import { requireAll } from "../orm/rows/fetch-rows.ts";
import { type Field, isReference, type Model } from "../registry/model.ts";
import { type Dictionary, distinct, groupBy, isDictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { encodeWire } from "../wire/json.ts";
import { inColumn, type Step } from "./paths.ts";
import { joinList } from "./spelling/lists.ts";
import { addTranslations, keyOf, knownStepOf } from "./translations.ts";

/** A path, from some model on, and the cell of each row that it fills. */
interface Wanted {
  readonly at: number;
  readonly path: string;
  /** The whole path, for messages. */
  readonly heading: string;
}

/** A path that ends at its first field. */
type Leaf = Wanted & Step;

/** One record's rows. The cells that it says nothing of are holes. */
type Block = unknown[][];

/** The paths that go on through one relation. */
interface Branch {
  readonly field: Field;
  readonly wanted: Wanted[];
  /** Unless the field is a reference, whose models only its values tell. */
  readonly reader?: PathReader;
}

/** The rows of some records: one for each, and one more for each further line. No cell is null. */
export async function exportRecords(
  call: Call,
  model: Model,
  ids: readonly number[],
  paths: readonly string[],
): Promise<unknown[][]> {
  checkLimit("names per read", paths.length);
  const reader = new PathReader(
    call,
    model,
    paths.map((path, at) => ({ at, path, heading: path })),
  );
  const blocks = await reader.read(call, ids);
  requireAll(model, ids, blocks);
  const asked = ids.map((id) => blocks.get(id)!);
  // A record was read once, however often it is asked for or referred to.
  if (isWeighed(call)) checkWeight(asked);
  return asked.flat().map((row) => paths.map((_, at) => row[at] ?? ""));
}

/** Paths as the names of a read, which applies the caller's rights, and its records as rows. */
class PathReader {
  readonly names: string[];
  readonly #leaves: Leaf[];
  readonly #branches: Branch[];

  constructor(call: Call, private readonly model: Model, wanted: readonly Wanted[]) {
    const steps = wanted.map((each) => ({
      ...each,
      ...inColumn(each.heading, () => knownStepOf(call, model, each.path)),
    }));
    this.#leaves = steps.filter(({ rest }) => rest === undefined);
    const onward = groupBy(steps.filter(({ rest }) => rest !== undefined), ({ field }) => field);
    this.#branches = [...onward].map(([field, through]) => {
      const wanted = through.map(({ at, rest, heading }) => ({ at, path: rest!, heading }));
      return {
        field,
        wanted,
        reader: field.related && new PathReader(call, field.related, wanted),
      };
    });
    this.names = distinct([
      ...this.#leaves.flatMap(namesFor),
      ...this.#branches.flatMap(({ field, reader }) =>
        reader ? reader.names.map((name) => `${field.name}.${name}`) : [field.name]
      ),
    ]);
  }

  async read(call: Call, ids: readonly number[]): Promise<Map<number, Block>> {
    const records = [...(await readExisting(call, this.model, ids, this.names)).values()];
    const blocks = await this.#blocks(call, records);
    return new Map(records.map(({ id }, at) => [id as number, blocks[at]]));
  }

  async #blocks(call: Call, records: readonly Dictionary[]): Promise<Block[]> {
    const [, ...branches] = await Promise.all([
      addTranslations(call, records, this.#leaves),
      ...this.#branches.map((branch) =>
        branch.reader
          ? branch.reader.#behind(call, records, branch.field)
          : behindReference(call, records, branch)
      ),
    ]);
    return records.map((record, position) => {
      const block: Block = [[]];
      for (const leaf of this.#leaves) block[0][leaf.at] = cellOf(call, leaf, record);
      // The first line of each relation shares the record's row.
      for (const rows of branches.map((branch) => branch[position])) {
        rows.forEach((row, at) => at ? block.push(row) : Object.assign(block[0], row));
      }
      return block;
    });
  }

  /** For each owner, the rows of the targets that were read with it. */
  async #behind(call: Call, owners: readonly Dictionary[], field: Field): Promise<Block[]> {
    const targets = owners.map((owner) => targetsOf(owner, field));
    const blocks = (await this.#blocks(call, targets.flat())).values();
    return targets.map((own) => own.flatMap(() => blocks.next().value!));
  }
}

async function behindReference(
  call: Call,
  owners: readonly Dictionary[],
  { field, wanted }: Branch,
): Promise<Block[]> {
  const references = owners.map((owner) => owner[field.name] as string | null);
  const targets = references.flatMap((reference) => reference ? [splitReference(reference)] : []);
  const blocks = new Map<string | null, Block>();
  await Promise.all([...groupBy(targets, ([name]) => name)].map(async ([name, ofModel]) => {
    const model = call.registry.models.get(name);
    if (!model || model.kind === "form") return;
    const reader = new PathReader(call, model, wanted);
    const caller = isPublicRead(model, reader.names) ? call.trusted : call;
    for (const [id, block] of await reader.read(caller, ofModel.map(([, id]) => id))) {
      blocks.set(`${name},${id}`, block);
    }
  }));
  return references.map((reference) => blocks.get(reference) ?? []);
}

function targetsOf(record: Dictionary, field: Field): Dictionary[] {
  return [record[`${field.name}.`]].flat().filter(isDictionary);
}

function namesFor({ field, form }: Step): string[] {
  if (form === "label") return [`${field.name}:string`];
  const keys = ["rec_name", ...form === "declared" ? ["xml_id"] : []]
    .map((key) => `${field.name}.${key}`);
  return isReference(field) ? [field.name, ...keys] : field.related ? keys : [field.name];
}

/** Where a declared id is asked for, a target without one goes by name, or import would unlink it. */
function nameOf(call: Call, { form, heading }: Leaf, target: Dictionary): string | null {
  const name = target.rec_name as string | null;
  if (form !== "declared") return name;
  if (target.xml_id) return target.xml_id as string;
  if (name?.trim() && !call.catalog.declared.has(name.trim())) return name;
  return inColumn(heading, () => {
    throw new InputError(msg(
      'The record {id} has no declared id, and no name that could stand for one. Export "/id" instead of ":id".',
      { id: Number(target.id) },
    ));
  });
}

function cellOf(call: Call, leaf: Leaf, record: Dictionary): unknown {
  const { field, form } = leaf;
  if (field.type.secret) return null;
  if (field.related) {
    const keys = targetsOf(record, field).flatMap((target) => nameOf(call, leaf, target) ?? []);
    return field.type.link === "many" ? joinList(keys) : keys[0];
  }
  const value = record[form === "label" ? `${field.name}:string` : keyOf(leaf)];
  if (isReference(field) && form !== "label" && value) {
    const [model, id] = splitReference(value as string);
    const [target] = targetsOf(record, field);
    const key = target ? nameOf(call, leaf, target) : id;
    return key === null ? null : `${model},${key}`;
  }
  if (Array.isArray(value)) return joinList(value);
  return isDictionary(value) ? encodeWire(value) : value;
}
