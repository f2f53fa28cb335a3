// Loaded on first use, with the XML libraries.
import type { Call } from "../call/call.ts";
import { qualify } from "../declarations/data.ts";
import { fieldsReadBy } from "../orm/rows/evaluate-pyson.ts";
import { PYSONDecoder } from "../pyson/codec.ts";
import type { Field, Model } from "../registry/model.ts";
import { buttonStates } from "../registry/screen-states.ts";
import { buttonTexts } from "../registry/titles.ts";
import { unknownField } from "../registry/unknown-field.ts";
import { InputError, locating } from "../values/errors.ts";
import { msg, worded } from "../values/words.ts";
import {
  allElements,
  type Attr,
  type Element,
  parseXml,
  serializeXml,
} from "../wire/xml-document.ts";
import { applyExtension } from "./inheritance.ts";

/** A view's own XML, and the views that change it. */
export interface Layer {
  readonly name: string;
  readonly module: string;
  readonly xml: string;
}

/** A view as one user gets it. */
export interface Arch {
  readonly type: string;
  readonly xml: string;
  readonly fields: Set<Field>;
  /** For each one2many and many2many: the views, or else the types of view, that show its lines. */
  readonly subviews: Map<Field, (number | string)[]>;
}

/** Looks at a view after each layer. `source` is the layer's own XML, and `root` the result. */
export type Inspector = (
  step: { model: Model; layer: Layer; source: Element; root: Element },
) => void;

const NAMING_TAGS = ["field", "label", "separator", "page", "group", "prefix", "suffix"];
const FIELD_ATTRIBUTES = [
  "icon",
  "symbol",
  "sequence",
  "dtstart",
  "dtend",
  "color",
  "background_color",
  "filename",
];
export const TEXT_ATTRIBUTES = ["string", "help", "confirm", "empty_string"];
const PYSON_ATTRIBUTES = ["states", "visual", "tree_invisible", "spell"];

/** With `isStrict`, what the model lacks is an error. Else it is left out: newer code declared it. */
export function buildArch(
  call: Call,
  model: Model,
  layers: readonly Layer[],
  isStrict: boolean,
  inspect?: Inspector,
): Arch {
  let root: Element | undefined;
  const authors = new Map<string, string>();
  for (const layer of layers) {
    locating(() => `View ${layer.name}`, () => {
      const own = parseXml(layer.xml);
      resolveIds(call, own, layer.module);
      for (const { value } of textsIn(own)) authors.set(value, layer.module);
      root = root ? applyExtension(root, own, isStrict) : own;
      inspect?.({ model, layer, source: own, root });
      if (isStrict) checkNames(model, root);
    });
  }
  // Only now, since an xpath may find its place by an English text.
  for (const { ownerElement, name, value } of textsIn(root!)) {
    const place = { module: authors.get(value), context: `view:${model.name}` };
    ownerElement!.setAttribute(name, worded(value, place));
  }
  const arch = { type: root!.tagName, fields: new Set<Field>(), subviews: new Map() };
  fit(call, model, root!, arch);
  return { ...arch, xml: serializeXml(root!) };
}

function resolveIds(call: Call, root: Element, module: string): void {
  const idOf = (name: string): number => {
    const id = /^\d+$/.test(name)
      ? Number(name)
      : call.catalog.declared.get(qualify(module, name))?.id;
    if (id === undefined) throw new InputError(`Nothing is declared as "${name}".`);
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
    if (element.tagName === "link") {
      element.setAttribute("id", String(idOf(element.getAttribute("name") ?? "")));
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

function checkNames(model: Model, root: Element): void {
  for (const element of allElements(root)) {
    const name = element.getAttribute("name");
    if (element.tagName === "field" || name && NAMING_TAGS.includes(element.tagName)) {
      if (!model.fields.has(name ?? "")) throw new InputError(unknownField(model, name ?? ""));
    }
    if (element.tagName === "button" && !model.methods.get(name ?? "")?.button) {
      throw new InputError(`${model.name} has no button "${name}". Declare it with button().`);
    }
  }
}

function fit(call: Call, model: Model, element: Element, arch: Omit<Arch, "xml">): void {
  const name = element.getAttribute("name") ?? "";
  const named = NAMING_TAGS.includes(element.tagName) && name;
  const field = named ? model.fields.get(name) : undefined;
  const isLacking = named
    ? !field || call.checks?.canSee(field) === false
    : element.tagName === "button" && !fitButton(call, model, element, name);
  if (isLacking) return void element.parentNode!.removeChild(element);

  if (field) arch.fields.add(field);
  if (field?.type.column === "timestamp" && element.tagName === "field" && arch.type === "tree") {
    splitMoment(element);
  }
  if (field?.type.link === "many" && element.tagName === "field" && arch.type === "form") {
    const ids = element.getAttribute("view_ids")?.split(",").map(Number);
    arch.subviews.set(
      field,
      ids ?? (element.getAttribute("mode") ?? "tree").split(",").slice(0, 1),
    );
  }
  for (const attribute of FIELD_ATTRIBUTES) {
    const other = model.fields.get(element.getAttribute(attribute) ?? "");
    if (other) arch.fields.add(other);
  }
  for (const attribute of PYSON_ATTRIBUTES) {
    const value = new PYSONDecoder({}, true).decode(element.getAttribute(attribute) || "null");
    for (const other of fieldsReadBy(model, value)) arch.fields.add(other);
  }
  for (const child of [...element.childNodes]) {
    if (child.nodeType === child.ELEMENT_NODE) fit(call, model, child as Element, arch);
    else element.removeChild(child);
  }
}

/** Lists have no column for a date with its time, so it becomes one column for each. */
function splitMoment(element: Element): void {
  if (element.hasAttribute("widget")) return;
  const time = element.cloneNode(false) as Element;
  element.setAttribute("widget", "date");
  time.setAttribute("widget", "time");
  time.setAttribute("string", msg("Time"));
  element.parentNode!.insertBefore(time, element.nextSibling);
}

function fitButton(call: Call, model: Model, element: Element, name: string): boolean {
  const method = model.methods.get(name);
  if (!method?.button) return false;
  const { button } = method;
  for (const [attribute, value] of Object.entries({ ...buttonTexts(method), icon: button.icon })) {
    if (value && !element.hasAttribute(attribute)) element.setAttribute(attribute, value);
  }
  const isBarred = call.checks?.canPress(model, name) === false;

  element.setAttribute(
    "states",
    call.encode({ ...buttonStates(model, button), ...isBarred && { readonly: true } }),
  );
  element.setAttribute("type", "class");
  return true;
}
