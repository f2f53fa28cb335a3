import {
  buttonId,
  type DataRecord,
  flatten,
  groupLinks,
  ModuleFile,
  partId,
} from "../declarations/data.ts";
import type { Part } from "../registry/parts.ts";
import type { Registry } from "../registry/registry.ts";
import { arranged } from "./data/arrange.ts";
import type { Declared } from "./data/declared.ts";
import { checkReportExtensions, withTemplate } from "./data/templates.ts";
import type { Loading } from "./xml/source.ts";

/** All that the active modules declare, in the order in which it is loaded. */
export async function declaredRecords(registry: Registry, timeZone: string): Promise<Declared[]> {
  const loading: Loading = { registry, timeZone, buttons: new Map() };
  const records: Declared[] = [];
  for (const part of registry.parts) {
    // The data may give a button groups, and a button's own groups may be in the data.
    const buttons = buttonRecords(part);
    const isButton = ({ model }: DataRecord): boolean => model === "ir.model.button";
    const items = [
      ...modelRecords(registry, part),
      ...buttons.filter(isButton),
      ...flatten(part.data),
      ...buttons.filter((record) => !isButton(record)),
    ];
    for (const item of items) {
      const found = await recordsOf(loading, part.name, item);
      records.push(...found.map((record) => ofPart(part, record)));
    }
  }
  checkReportExtensions(registry, records);
  return arranged(registry, records);
}

async function recordsOf(
  loading: Loading,
  module: string,
  item: DataRecord | ModuleFile,
): Promise<Declared[]> {
  if (!(item instanceof ModuleFile)) return [await withTemplate({ ...item, module })];
  const { readDataFile } = await import("./xml/data-file.ts");
  return await readDataFile(loading, module, item);
}

function ofPart({ awaits }: Part, record: Declared): Declared {
  if (!awaits) return record;
  return { ...record, depends: [...awaits, ...record.depends ?? []], isExtra: true };
}

function modelRecords(registry: Registry, { name: module, models = [] }: Part): DataRecord[] {
  return models.filter(({ isExtension }) => !isExtension).map(({ name }) => ({
    model: "ir.model",
    id: partId("model", name),
    values: { name, string: registry.model(name).string, module },
  }));
}

/** Each button has a row, so that administrators can give it groups. */
function buttonRecords({ models = [] }: Part): DataRecord[] {
  return models.flatMap(({ name: model, behaviours }) =>
    behaviours.flatMap((behaviour) => {
      if (behaviour.kind !== "method" || !behaviour.method.button) return [];
      const { name } = behaviour;
      const { string, groups } = behaviour.method.button;
      const id = buttonId(model, name);
      return [
        { model: "ir.model.button", id, values: { model, name, string } },
        ...groupLinks("ir.model.button-res.group", "button", id, groups),
      ];
    })
  );
}
