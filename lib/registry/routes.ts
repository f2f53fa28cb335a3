import type { Module } from "../declarations/module.ts";
import type { ParameterType, Route } from "../declarations/route.ts";
import { type Dictionary, distinct } from "../values/collections.ts";
import { mistake } from "./mistake.ts";

/** What the framework serves under `/<database>/`, or keeps for later. */
const RESERVED = ["rpc", "rest", "session", "openapi.json", "bus", "data", "docs", "mcp"];

/** A part of a path between two slashes: a fixed text, or a placeholder. */
type Segment = string | { readonly name: string; readonly type: ParameterType };

const PLACEHOLDER = /^\{([a-zA-Z]\w*)(?::(text|integer|bigInteger))?\}$/;

/** For each type, the value of a segment, if it spells one. */
const READERS: Record<ParameterType, (text: string) => unknown> = {
  text: (text) => text || undefined,
  integer: (text) => fits(32, text) ? Number(text) : undefined,
  bigInteger: (text) => fits(64, text) ? BigInt(text) : undefined,
};

function fits(bits: number, text: string): boolean {
  return /^-?\d{1,19}$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
}

/** A route with its module, and its path taken apart. */
export interface PlacedRoute {
  readonly route: Route;
  readonly module: string;
  readonly segments: readonly Segment[];
}

/** The routes of some modules, in their order. */
export function placeRoutes(modules: readonly Module[]): PlacedRoute[] {
  return modules.flatMap(({ name: module, routes = [] }) =>
    routes.map((route) => ({
      route,
      module,
      segments: route.path.split("/").slice(1).map(segmentOf),
    }))
  );
}

function segmentOf(text: string): Segment {
  const [, name, type = "text"] = PLACEHOLDER.exec(text) ?? [];
  return name ? { name, type: type as ParameterType } : text;
}

/** The values of a route's placeholders, if its path is this address. */
export function paramsAt(
  { segments }: PlacedRoute,
  address: readonly string[],
): Dictionary | undefined {
  if (segments.length !== address.length) return undefined;
  const params: Dictionary = {};
  for (const [at, segment] of segments.entries()) {
    if (!takes(segment, address[at])) return undefined;
    if (typeof segment !== "string") params[segment.name] = READERS[segment.type](address[at]);
  }
  return params;
}

function takes(segment: Segment, text: string): boolean {
  return typeof segment === "string" ? segment === text : READERS[segment.type](text) !== undefined;
}

/** Refuses a path that is malformed, or that another would answer for. */
export function checkRoutes(routes: readonly PlacedRoute[]): void {
  for (const [at, placed] of routes.entries()) {
    const problem = flawOf(placed) ?? clashOf(placed, routes.slice(0, at));
    const { method, path } = placed.route;
    if (problem) throw mistake(placed.module, `route ${method} ${path}`, problem);
  }
}

function flawOf({ route, segments }: PlacedRoute): string | undefined {
  const [first] = segments;
  const isMalformed = (segment: Segment): boolean =>
    typeof segment === "string" && !/^[\w-][\w.-]*$/.test(segment);
  if (!route.path.startsWith("/") || segments.some(isMalformed)) {
    return "after each slash write a word, {name}, {name:integer} or {name:bigInteger}.";
  }
  if (typeof first !== "string" || RESERVED.includes(first)) {
    return `start it with a word such as the module's name, and none of ${RESERVED.join(", ")}.`;
  }
  const names = segments.flatMap((segment) => typeof segment === "string" ? [] : segment.name);
  if (distinct(names).length < names.length) return "give each placeholder a name of its own.";
}

/** Modules share no address. Within one the first route wins, so it must leave the next something. */
function clashOf(later: PlacedRoute, before: readonly PlacedRoute[]): string | undefined {
  const rival = before.find(({ route, module, segments }) =>
    route.method === later.route.method && segments.length === later.segments.length &&
    segments.every((segment, at) =>
      covers(segment, later.segments[at]) ||
      module !== later.module && covers(later.segments[at], segment)
    )
  );
  return rival && `it clashes with ${rival.route.path} of the module ${rival.module}. Change one.`;
}

/** Whether `wide` takes every text that `narrow` does. */
function covers(wide: Segment, narrow: Segment): boolean {
  if (typeof narrow === "string") return takes(wide, narrow);
  return typeof wide !== "string" &&
    (wide.type === narrow.type || wide.type === "text" || narrow.type === "integer");
}
