// Loaded only by a migration that has a data file to read, with the XML library.
import { leftOut } from "../../declarations/unlisted.ts";
import { type DataRecord, flatten } from "../../declarations/data.ts";
import { menu, rootOf } from "../../declarations/screens.ts";
import { fieldOf, type Model } from "../../registry/model.ts";
import { type Dictionary, own } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import type { Element } from "../../wire/xml-document.ts";
import type { Declared } from "../data/declared.ts";
import { nameButton } from "./buttons.ts";
import { attributesOf, fieldAttributes, flagOf, listIn, numberOf } from "./elements.ts";
import { type Loading, Source } from "./source.ts";
import { IDLE_MODELS, MERGED_MODELS, readerOf, viewFileOf } from "./system-fields.ts";
import { valueOf } from "./values.ts";

/** A record as its own element gives it. */
type Read = DataRecord & Pick<Declared, "depends"> & { readonly viewFile?: string };

/** The records of one of Tryton's XML data files, in its order. */
export async function readDataFile(
  loading: Loading,
  module: string,
  { name, url }: { name: string; url: URL },
): Promise<Declared[]> {
  const source = new Source(loading, module, name, url);
  const root = await source.at(undefined, () => source.root());
  await source.at(root, () => {
    if (root.tagName !== "tryton") throw new InputError("Put its records in <tryton><data>.");
  });
  const records: Declared[] = [];
  for (const data of await source.children(root, "data")) {
    records.push(...await source.at(data, () => recordsIn(source, data)));
  }
  return records;
}

async function recordsIn(source: Source, data: Element): Promise<Declared[]> {
  const given = attributesOf(data, [], ["noupdate", "depends", "grouped", "language"]);
  const noupdate = flagOf(given.noupdate ?? "0");
  const needed = source.dependsOf(data);
  if (!needed || (given.language ?? "en") !== "en") return [];
  const records: Declared[] = [];
  for (const element of await source.children(data, "record", "menuitem")) {
    const read = await source.at<Read[]>(
      element,
      () => element.tagName === "record" ? readRecord(source, element) : readMenu(element),
    );
    for (const { viewFile, depends = [], ...record } of read) {
      const place = `${source.placeOf(element)}, record ${record.id}`;
      records.push({
        ...record,
        module: source.module,
        noupdate,
        depends: [...needed, ...depends],
        place: viewFile ? `${place} (${viewFile})` : place,
      });
    }
  }
  return records;
}

function checkId(id: string): void {
  if (/^[^.\s]+(\.[^.\s]+)?$/.test(id)) return;
  throw new InputError(`Write the id "${id}" without spaces, and with a dot only after a module.`);
}

async function readRecord(source: Source, element: Element): Promise<Read[]> {
  const { model: given, id } = attributesOf(element, ["model", "id"], []);
  const name = own(MERGED_MODELS, given) ?? given;
  const { registry } = source.loading;
  checkId(id);
  const model = registry.models.get(name);
  if (!model) {
    if (IDLE_MODELS.includes(name)) return [];
    throw new InputError(
      leftOut("model", name) ??
        `There is no model ${name}. Mend the name, or depend on its module.`,
    );
  }
  const values: Dictionary = {};
  const depends: string[] = [];
  let viewFile: string | undefined;
  for (const field of await source.children(element, "field")) {
    const needed = source.dependsOf(field);
    if (!needed) continue;
    depends.push(...needed);
    Object.assign(values, await source.at(field, () => readField(source, model, field)));
    if (name === "ir.ui.view" && field.getAttribute("name") === "name") {
      viewFile = viewFileOf(field);
    }
  }
  if (name === "ir.model.button") {
    nameButton(source, id, values);
    return [];
  }
  if (name === "ir.ui.view" && !values.inherit && !id.includes(".")) {
    values.type ??= rootOf(String(values.data));
  }
  return [{ model: name, id, values, depends, viewFile }];
}

async function readField(source: Source, model: Model, element: Element): Promise<Dictionary> {
  const { name } = fieldAttributes(element);
  const reader = readerOf(model.name, element);
  if (reader) return await reader(source, element);
  if (!model.fields.has(name)) {
    throw new InputError(`The model ${model.name} has no field "${name}". Mend or remove it.`);
  }
  return { [name]: await valueOf(source, element, fieldOf(model, name)) };
}

function readMenu(element: Element): Read[] {
  const optional = ["name", "parent", "action", "icon", "sequence", "active", "groups"] as const;
  const { id, sequence, active, ...given } = attributesOf(element, ["id"], optional);
  checkId(id);
  const [entry, ...links] = flatten(menu(id, {
    ...given,
    sequence: sequence === undefined ? undefined : numberOf(sequence),
    active: active === undefined ? undefined : flagOf(active),
    groups: listIn(element, "groups"),
  })) as DataRecord[];
  // A change to another module's entry leaves alone what it does not name.
  const kept = id.includes(".") ? { name: given.name, icon: given.icon } : {};
  return [{ ...entry, values: { ...entry.values, ...kept } }, ...links];
}
