import type { Module } from "../declarations/module.ts";
import { groupBy } from "../values/collections.ts";

/** A module, or one of its extras under its name. */
export interface Part
  extends Pick<Module, "name" | "strict" | "models" | "wizards" | "data" | "migrations"> {
  /** For an extra, the other modules that it needs. */
  readonly awaits?: readonly string[];
}

/** Each extra comes as soon as its module and those that it needs have, so no two wait for each other. */
export function partsOf(modules: readonly Module[]): Part[] {
  const names = modules.map(({ name }) => name);
  const extras = modules.flatMap(({ name, strict, extras = [] }) =>
    extras.filter(({ depends }) => depends.every((each) => names.includes(each)))
      .map(({ depends: awaits, ...content }) => ({ ...content, name, strict, awaits }))
  );
  const byTurn = groupBy(
    extras,
    ({ name, awaits }) => Math.max(...[name, ...awaits].map((each) => names.indexOf(each))),
  );
  return modules.flatMap((module, turn) => [module, ...byTurn.get(turn) ?? []]);
}
