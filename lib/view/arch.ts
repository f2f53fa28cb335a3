// Loaded on first use, with the XML libraries.
import type { Call } from "../call/call.ts";
import { fieldsReadBy } from "../orm/rows/evaluate-pyson.ts";
import { decodeStatements } from "../pyson/codec.ts";
import { type Field, fieldOf, type Model } from "../registry/model.ts";
import { buttonStates } from "../registry/screen-states.ts";
import { buttonTexts, titleOf } from "../registry/titles.ts";
import { unknownField } from "../registry/unknown-field.ts";
import { withoutUndefined } from "../values/collections.ts";
import { AccessError, InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { allElements, type Element, serializeXml } from "../wire/xml-document.ts";
import { compose, type Inspector, translate } from "./compose.ts";
import { select } from "./inheritance.ts";
import type { Layer } from "./lineage.ts";
import { COUNT } from "./vocabulary.ts";

/** A view as one user gets it. */
export interface Arch {
  /** The tag of its root. */
  readonly root: string;
  readonly xml: string;
  readonly fields: Set<Field>;
  /** For each one2many and many2many: the views, or else the types of view, that show its lines. */
  readonly subviews: Map<Field, (number | string)[]>;
}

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
  "help_field",
];
const PYSON_ATTRIBUTES = ["states", "visual", "tree_invisible", "spell"];

/** With `isStrict`, what the model lacks is an error. Else it is left out: newer code declared it. */
export function buildArch(
  call: Call,
  model: Model,
  layers: readonly Layer[],
  isStrict: boolean,
  inspect?: Inspector,
): Arch {
  const borrowed = new Set<Element>();
  const composed = compose(call, model, layers, isStrict, (step) => {
    inspect?.(step);
    if (!isStrict) return;
    for (const element of allElements(step.root)) {
      if (step.layer.isBorrowed) borrowed.add(element);
      else if (!borrowed.has(element)) checkName(model, element);
    }
  });
  const fields = new Set(setViewAttributes(call, model, composed.root));
  translate(composed, model);
  const root = asClientsKnowIt(composed.root);
  const arch = { root: root.tagName, fields, subviews: new Map() };
  fit(call, model, root, arch);
  return { ...arch, xml: serializeXml(root) };
}

/** Answers with the fields that the attributes which found a place need. */
function setViewAttributes(call: Call, model: Model, root: Element): Field[] {
  return model.viewAttributes.flatMap(({ xpath, attributes, depends }) => {
    const matches = select(xpath, root);
    for (const [name, value] of Object.entries(withoutUndefined({ ...attributes }))) {
      for (const match of matches) match.setAttribute(name, call.encode(value));
    }
    return matches.length ? depends.map((name) => fieldOf(model, name)) : [];
  });
}

/** Clients draw a list of forms only from a `<form>`. */
function asClientsKnowIt(root: Element): Element {
  if (root.tagName !== "list-form") return root;
  const form = root.ownerDocument!.createElement("form");
  for (const { name, value } of root.attributes) form.setAttribute(name, value);
  for (const child of [...root.childNodes]) form.appendChild(child);
  return form;
}

/** Whether it stands for the number of records, on a graph's axis of values. */
function isCount(element: Element): boolean {
  return element.getAttribute("name") === COUNT && element.parentNode?.nodeName === "y";
}

function checkName(model: Model, element: Element): void {
  const name = element.getAttribute("name") ?? "";
  const isNaming = element.tagName === "field" || name && NAMING_TAGS.includes(element.tagName);
  if (isNaming && !model.fields.has(name) && !isCount(element)) {
    throw new InputError(unknownField(model, name));
  }
  if (element.tagName === "button" && !model.methods.get(name)?.button) {
    throw new InputError(
      msg('{model} has no button "{name}". Declare it with button().', { model: model.name, name }),
    );
  }
}

function fit(call: Call, model: Model, element: Element, arch: Omit<Arch, "xml">): void {
  const name = element.getAttribute("name") ?? "";
  const named = NAMING_TAGS.includes(element.tagName) && !isCount(element) && name;
  const field = named ? model.fields.get(name) : undefined;
  if (element.parentNode?.nodeName === "x") requireVisible(call, field);
  const isLacking = named
    ? !field || isHidden(call, field)
    : element.tagName === "button"
    ? !fitButton(call, model, element, name)
    : element.tagName === "image" && isHidden(call, model.fields.get(name));
  if (isLacking) return void element.parentNode!.removeChild(element);

  if (field) arch.fields.add(field);
  if (isCount(element) && !element.getAttribute("string")) {
    element.setAttribute("string", msg("Count"));
  }
  if (field?.type.column === "timestamp" && element.tagName === "field" && arch.root === "tree") {
    splitMoment(element);
  }
  if (field?.type.link === "many" && element.tagName === "field" && arch.root === "form") {
    const ids = element.getAttribute("view_ids")?.split(",").map(Number);
    arch.subviews.set(
      field,
      ids ?? (element.getAttribute("mode") ?? "tree").split(",").slice(0, 1),
    );
  }
  for (const other of fieldsOfAttributes(call, model, element)) arch.fields.add(other);
  for (const child of [...element.childNodes]) {
    if (child.nodeType === child.ELEMENT_NODE) fit(call, model, child as Element, arch);
    else element.removeChild(child);
  }
}

/** The fields that an element's attributes name or read. One that names a hidden field goes. */
function fieldsOfAttributes(call: Call, model: Model, element: Element): Field[] {
  const naming = element.tagName === "image" ? ["name"] : FIELD_ATTRIBUTES;
  const named = naming.flatMap((attribute) => {
    const field = model.fields.get(element.getAttribute(attribute) ?? "");
    if (attribute === "dtstart") requireVisible(call, field);
    if (!isHidden(call, field)) return field ?? [];
    element.removeAttribute(attribute);
    return [];
  });
  // Only in a graph does a field's domain read the record, as a condition.
  const reading = [...PYSON_ATTRIBUTES, ...element.parentNode?.nodeName === "y" ? ["domain"] : []];
  const statements = reading.map((attribute) =>
    decodeStatements(element.getAttribute(attribute) || "null")
  );
  return [...named, ...fieldsReadBy(model, statements)];
}

function isHidden({ checks }: Call, field: Field | undefined): boolean {
  return field !== undefined && checks?.canSee(field) === false;
}

/** No graph can be drawn without its axis, and no calendar without its dates. */
function requireVisible(call: Call, field: Field | undefined): void {
  if (!field || !isHidden(call, field)) return;
  throw new AccessError(
    msg('This view needs the field "{field}", which you may not read.', { field: titleOf(field) }),
  );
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
