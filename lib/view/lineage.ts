// Which stored views make up the one that a client asks for.
import type { Call } from "../call/call.ts";
import { remember } from "../call/catalog-memory.ts";
import { searchRead } from "../orm/read/read.ts";
import { contextOf } from "../orm/rows/evaluate-pyson.ts";
import { PYSONDecoder } from "../pyson/codec.ts";
import type { Model } from "../registry/model.ts";
import { isTrue } from "../values/compare.ts";
import { InputError, locating } from "../values/errors.ts";
import { msg } from "../values/words.ts";

export interface ViewRecord {
  readonly id: number;
  /** A board has none. */
  readonly model: string | null;
  readonly type: string | null;
  readonly data: string | null;
  readonly domain: string | null;
  readonly field_childs: string | null;
  readonly inherit: number | null;
  readonly "inherit.": Pick<ViewRecord, "id" | "model"> | null;
}

/** A view that stands by itself, with all the XML that goes into it. */
export interface Lineage {
  readonly id: number;
  readonly type: string | null;
  readonly children: string | null;
  /** In the order in which they apply. Those of other models come first. */
  readonly views: readonly ViewRecord[];
}

/** Tells whether a view's domain holds. */
type Judge = (view: ViewRecord) => boolean;

const NAMES = ["model", "type", "data", "domain", "field_childs", "inherit", "inherit.model"];

/** The views of a model, or with null the boards, by priority. */
export function viewsOf(call: Call, model: string | null): Promise<ViewRecord[]> {
  return remember(call, `views:${model}`, async () => {
    const query = { domain: [["model", "=", model]], order: [["priority", "ASC"], ["id", "ASC"]] };
    return await searchRead(call.system, call.registry.model("ir.ui.view"), query, NAMES) as never;
  });
}

export function nameOfView({ catalog }: Call, { id }: Pick<ViewRecord, "id">): string {
  return catalog.nameOf("ir.ui.view", id) ?? String(id);
}

/** A view that inherits within its model changes that view. Any other is a view of its own. */
export function standsAlone(view: ViewRecord): boolean {
  return !view.inherit || view["inherit."]!.model !== view.model;
}

/** Judges domains by the call's context. */
export function byContext(call: Call): Judge {
  return (view) => {
    if (!view.domain) return true;
    const decoder = new PYSONDecoder({ context: contextOf(call) }, false, call.surroundings);
    return locating(
      () => `View ${nameOfView(call, view)}`,
      () => isTrue(decoder.decode(view.domain!)),
    );
  };
}

/** The lineage of a view, or of the view that it changes. */
export async function lineageOf(
  call: Call,
  { id, model }: Pick<ViewRecord, "id" | "model">,
  holds: Judge,
): Promise<Lineage> {
  const views = await viewsOf(call, model);
  const view = views.find((each) => each.id === id);
  if (!view) {
    throw new InputError(
      model
        ? msg("The model {model} has no view {id}.", { model, id })
        : msg("There is no board {id}.", { id }),
    );
  }
  const parent = view["inherit."];
  const inherited = parent && await lineageOf(call, parent, holds);
  if (!standsAlone(view)) return inherited!;
  const withChanges = (changed: ViewRecord): ViewRecord[] => [
    changed,
    ...views.filter((each) => each.inherit === changed.id && holds(each)).flatMap(withChanges),
  ];
  return {
    id,
    type: view.type ?? inherited?.type ?? null,
    children: view.field_childs ?? inherited?.children ?? null,
    views: [...inherited?.views ?? [], ...withChanges(view)],
  };
}

/** Of a model's views of a type, the first whose domain holds. */
export async function defaultLineage(
  call: Call,
  model: Model,
  type: string,
  holds: Judge,
): Promise<Lineage | undefined> {
  for (const view of await viewsOf(call, model.name)) {
    if (!standsAlone(view) || (view.type ?? type) !== type || !holds(view)) continue;
    const lineage = await lineageOf(call, view, holds);
    if (lineage.type === type) return lineage;
  }
}

/** A view's own XML. */
export interface Layer {
  readonly name: string;
  readonly module: string;
  readonly xml: string;
  /** Whether it was written for another model, whose fields this one need not have. */
  readonly isBorrowed?: boolean;
}

export function layersOf(call: Call, { views }: Lineage): Layer[] {
  return views.map((view) => {
    const name = nameOfView(call, view);
    const isBorrowed = view.model !== views.at(-1)!.model;
    return { name, module: name.split(".")[0], xml: view.data ?? "", isBorrowed };
  });
}

/** Tells apart all that one user can get of a view: the context counts only by what it lets apply. */
export function keyOf({ views }: Lineage): string {
  return views.map(({ id }) => id).join();
}
