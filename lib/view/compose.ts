// Loaded on first use, with the XML libraries.
import type { Call } from "../call/call.ts";
import { qualify } from "../declarations/data.ts";
import type { Model } from "../registry/model.ts";
import { SYSTEM_MODULES } from "../registry/registry.ts";
import { InputError, locating } from "../values/errors.ts";
import { msg, worded } from "../values/words.ts";
import { allElements, type Attr, type Element, parseXml } from "../wire/xml-document.ts";
import { applyExtension } from "./inheritance.ts";
import type { Layer } from "./lineage.ts";

/** Looks at a view after each layer. `source` is the layer's own XML, and `root` the result. */
export type Inspector = (
  step: { model: Model | undefined; layer: Layer; source: Element; root: Element },
) => void;

interface Composed {
  readonly root: Element;
  /** The module that wrote each text. */
  readonly authors: ReadonlyMap<string, string>;
}

const TEXT_ATTRIBUTES = ["string", "help", "confirm", "empty_string"];

/** Lays a view's layers over each other. A board has no model. */
export function compose(
  call: Call,
  model: Model | undefined,
  layers: readonly Layer[],
  mustMatch: boolean,
  inspect?: Inspector,
): Composed {
  // Tryton's modules aim at the forms of ir and res as Tryton lays them out.
  const matching = { mustMatch, byName: SYSTEM_MODULES.includes(layers[0].module) };
  let root: Element | undefined;
  const authors = new Map<string, string>();
  for (const layer of layers) {
    locating(() => msg("View {name}", { name: layer.name }), () => {
      const own = parseXml(layer.xml);
      resolveIds(call, own, layer.module);
      for (const { value } of textsIn(own)) authors.set(value, layer.module);
      root = root ? applyExtension(root, own, matching) : own;
      inspect?.({ model, layer, source: own, root });
    });
  }
  return { root: root!, authors };
}

/** Comes after every xpath, since one may find its place by an English text. */
export function translate({ root, authors }: Composed, model?: Model): void {
  for (const { ownerElement, name, value } of textsIn(root)) {
    const place = { module: authors.get(value), context: `view:${model?.name ?? ""}` };
    ownerElement!.setAttribute(name, worded(value, place));
  }
}

function resolveIds(call: Call, root: Element, module: string): void {
  const idOf = (name: string): number => {
    const id = /^\d+$/.test(name)
      ? Number(name)
      : call.catalog.declared.get(qualify(module, name))?.id;
    if (id === undefined) throw new InputError(msg('Nothing is declared as "{name}".', { name }));
    return id;
  };
  for (const element of allElements(root)) {
    const views = element.getAttribute("view_ids");
    if (views) {
      element.setAttribute(
        "view_ids",
        views.split(",").map((name) => idOf(name.trim())).join(),
      );
    }
    const name = element.getAttribute("name") ?? "";
    if (element.tagName === "link") element.setAttribute("id", String(idOf(name)));
    // The client asks for a board's actions by their whole names.
    if (element.tagName === "action" && /\D/.test(name)) {
      element.setAttribute("name", qualify(module, name));
    }
  }
}

function textsIn(root: Element): Attr[] {
  return allElements(root).flatMap((element) =>
    TEXT_ATTRIBUTES.flatMap((name) => element.getAttributeNode(name) ?? [])
  );
}

/** The texts in a view's own XML. */
export function textsOfView(xml: string): string[] {
  return textsIn(parseXml(xml)).map(({ value }) => value);
}
