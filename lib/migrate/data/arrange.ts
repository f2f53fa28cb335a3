import type { Registry } from "../../registry/registry.ts";
import { groupBy, withoutUndefined } from "../../values/collections.ts";
import { withFirstIds } from "./aliases.ts";
import type { Declared } from "./declared.ts";

/** Puts the modules' records in the order of loading, with one change at most to any record. */
export function arranged(registry: Registry, records: readonly Declared[]): Declared[] {
  const byModule = groupBy(withFirstIds(records), ({ module }) => module);
  const order = loadingOrder(registry, byModule);
  const turnOf = ({ module, depends = [], isExtra }: Declared): number =>
    isExtra
      ? Math.max(...[module, ...depends].map((name) => order.indexOf(name))) + 0.5
      : order.indexOf(module);
  return order.flatMap((name) => merged(byModule.get(name) ?? []))
    .sort((left, right) => turnOf(left) - turnOf(right));
}

/** A module comes after its dependencies, and after those that its data uses if they are active. */
function loadingOrder(registry: Registry, byModule: Map<string, Declared[]>): string[] {
  const names = registry.modules.map(({ name }) => name);
  const needs = new Map(registry.modules.map(({ name, depends }) => [name, {
    firm: depends.map((each) => each.name),
    optional: (byModule.get(name) ?? []).flatMap(({ depends = [] }) => depends),
  }]));
  const order = new Set<string>();
  const next = (kinds: readonly ("firm" | "optional")[]): string | undefined =>
    names.find((name) =>
      !order.has(name) && kinds.every((kind) => needs.get(name)![kind].every((it) => order.has(it)))
    );
  // Where two modules would each wait for the other, the dependency decides.
  while (order.size < names.length) order.add(next(["firm", "optional"]) ?? next(["firm"])!);
  return [...order];
}

/** `module.id` in the module itself declares the record, or changes it if it is declared above. */
function merged(records: readonly Declared[]): Declared[] {
  const result = new Set<Declared>();
  const byId = new Map<string, Declared>();
  for (let record of records) {
    const [owner, name] = record.id.split(".");
    if (name && owner === record.module && !byId.has(name)) record = { ...record, id: name };
    const earlier = record.id.includes(".") ? byId.get(record.id) : undefined;
    if (earlier) {
      result.delete(earlier);
      const values = { ...earlier.values, ...withoutUndefined(record.values) };
      record = { ...record, values, depends: [earlier, record].flatMap((it) => it.depends ?? []) };
    }
    byId.set(record.id, record);
    result.add(record);
  }
  return [...result];
}
