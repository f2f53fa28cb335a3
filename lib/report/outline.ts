// What can be told of a value in a template before it is printed.
import type { Target } from "../expression/syntax.ts";
import type { Model } from "../registry/model.ts";

/** Undefined where nothing is known. */
export type Outline =
  | undefined
  | Readonly<
    | { kind: "record" | "class"; model: Model }
    | { kind: "field" }
    | { kind: "list"; item: Outline }
    | { kind: "tuple"; items: readonly Outline[] }
    | { kind: "built-in"; name: string }
  >;

/** The names in reach. */
export type Outlines = ReadonlyMap<string, Outline>;

export function listOf(item: Outline): Outline {
  return { kind: "list", item };
}

export function itemOf(outline: Outline): Outline {
  return outline?.kind === "list" ? outline.item : undefined;
}

/** What holds whichever of the two it is. */
export function either(one: Outline, other: Outline): Outline {
  if (one?.kind === "list" && other?.kind === "list") return listOf(either(one.item, other.item));
  if (one?.kind !== "record" || other?.kind !== "record") return undefined;
  return one.model === other.model ? one : undefined;
}

/** The names within a loop or a `with`. */
export function binding(names: Outlines, target: Target, value: Outline): Outlines {
  if (typeof target === "string") return new Map(names).set(target, value);
  const partAt = (at: number): Outline => value?.kind === "tuple" ? value.items[at] : itemOf(value);
  return target.reduce((inner, part, at) => binding(inner, part, partAt(at)), names);
}

/** What a built-in function gives for these arguments. */
export function resultOf(builtIn: string, args: readonly Outline[]): Outline {
  const items = args.map(itemOf);
  if (["sorted", "reversed", "list", "tuple", "set"].includes(builtIn)) return listOf(items[0]);
  if (builtIn === "filter") return listOf(items[1]);
  if (builtIn === "enumerate") return listOf({ kind: "tuple", items: [undefined, items[0]] });
  if (builtIn === "zip") return listOf({ kind: "tuple", items });
  if ((builtIn === "min" || builtIn === "max") && args.length === 1) return items[0];
}
