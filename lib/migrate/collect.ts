import { type DataRecord, flatten, ModuleFile } from "../declarations/data.ts";
import type { Module } from "../declarations/module.ts";
import { buttonId, groupLinks, partId } from "../declarations/screens.ts";
import type { Registry } from "../registry/registry.ts";
import { arranged } from "./data/arrange.ts";
import type { Declared } from "./data/declared.ts";
import { checkReportExtensions, withTemplate } from "./data/templates.ts";
import type { Loading } from "./xml/source.ts";

/** All that the active modules declare, in the order in which it is loaded. */
export async function declaredRecords(registry: Registry, timeZone: string): Promise<Declared[]> {
  const loading: Loading = { registry, timeZone, buttons: new Map() };
  const records: Declared[] = [];
  for (const module of registry.modules) {
    // The data may give a button groups, and a button's own groups may be in the data.
    const buttons = buttonRecords(registry, module);
    const isButton = ({ model }: DataRecord): boolean => model === "ir.model.button";
    const items = [
      ...modelRecords(registry, module),
      ...buttons.filter(isButton),
      ...flatten(module.data),
      ...buttons.filter((record) => !isButton(record)),
    ];
    for (const item of items) records.push(...await recordsOf(loading, module.name, item));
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

function modelRecords({ models }: Registry, { name: module }: Module): DataRecord[] {
  return [...models.values()].filter((model) => model.module === module).map((
    { name, string },
  ) => ({
    model: "ir.model",
    id: partId("model", name),
    values: { name, string, module },
  }));
}

/** Each button has a row, so that administrators can give it groups. */
function buttonRecords({ models }: Registry, { name: owner }: Module): DataRecord[] {
  return [...models.values()].flatMap((model) =>
    [...model.methods].flatMap(([name, { button, module }]) => {
      if (!button || module !== owner) return [];
      const id = buttonId(model.name, name);
      return [
        {
          model: "ir.model.button",
          id,
          values: { model: model.name, name, string: button.string },
        },
        ...groupLinks("ir.model.button-res.group", "button", id, button.groups),
      ];
    })
  );
}
