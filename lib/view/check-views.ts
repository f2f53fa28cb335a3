import type { Call } from "../call/call.ts";
import { decodeStatements } from "../pyson/codec.ts";
import { namesIn } from "../pyson/lookups.ts";
import { fieldOf, type Model } from "../registry/model.ts";
import { distinct } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import type { Inspector } from "./compose.ts";
import {
  layersOf,
  type Lineage,
  lineageOf,
  nameOfView,
  standsAlone,
  type ViewRecord,
  viewsOf,
} from "./lineage.ts";

/** Throws an input error that names the view, if one of a model's views, or of the boards, is wrong. */
export async function checkViews(
  call: Call,
  model: Model | undefined,
  inspect?: Inspector,
): Promise<void> {
  const views = await viewsOf(call, model?.name ?? null);
  for (const view of views) about(call, view, () => checkRecord(view));
  for (const view of views.filter(standsAlone)) {
    for (const lineage of await variantsOf(call, view)) {
      const root = await rootOf(call.trusted, model, lineage, inspect);
      about(call, view, () => {
        checkType(model, lineage.type, root);
        if (model && view.field_childs) fieldOf(model, view.field_childs);
      });
    }
  }
}

function about(call: Call, view: ViewRecord, check: () => void): void {
  locating(() => msg("View {name}", { name: nameOfView(call, view) }), check);
}

function checkRecord(view: ViewRecord): void {
  if (view.inherit && !view.model !== !view["inherit."]!.model) {
    throw new InputError(
      view.model
        ? "A view with a model cannot inherit a board. Take the model out."
        : "Only a board has no model. Give it one.",
    );
  }
  const names = namesIn(decodeStatements(view.domain || "null"));
  const name = names.find((each) => !/^context($|\.)/.test(each));
  if (name !== undefined) {
    throw new InputError(
      msg('Its domain can read only the context. Write "context.{name}".', { name }),
    );
  }
}

/** The view without its conditional changes, and then with those of each domain in turn. */
async function variantsOf(call: Call, view: ViewRecord): Promise<Lineage[]> {
  const { views } = await lineageOf(call, view, () => true);
  const byId = new Map(views.map((each) => [each.id, each]));
  const domainsAbove = (each: ViewRecord | undefined): string[] =>
    each && !standsAlone(each)
      ? [...each.domain ? [each.domain] : [], ...domainsAbove(byId.get(each.inherit!))]
      : [];
  const cases = distinct(views.map((each) => JSON.stringify(domainsAbove(each))));
  return await Promise.all(cases.map((text) => {
    const holding: string[] = JSON.parse(text);
    return lineageOf(call, view, ({ domain }) => !domain || holding.includes(domain));
  }));
}

async function rootOf(
  call: Call,
  model: Model | undefined,
  lineage: Lineage,
  inspect?: Inspector,
): Promise<string> {
  const layers = layersOf(call, lineage);
  if (model) return (await import("./arch.ts")).buildArch(call, model, layers, true, inspect).root;
  return await (await import("./board.ts")).checkBoard(call, layers, inspect);
}

function checkType(model: Model | undefined, type: string | null, root: string): void {
  if (!model !== (root === "board")) {
    throw new InputError(
      model ? "A board has no model. Take it out." : "Only a board has no model. Give it one.",
    );
  }
  if (!type) throw new InputError("Give it a type.");
  const tag = type === "list-form" ? "form" : type;
  if (root !== tag) throw new InputError(msg("its root must be <{tag}>.", { tag }));
}
