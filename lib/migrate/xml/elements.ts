import { InputError } from "../../values/errors.ts";
import { childElements, type Element, serializeXml } from "../../wire/xml-document.ts";

const WAYS = ["ref", "eval", "search"] as const;

/** An element's attributes. An empty one counts as absent, and an unknown one is a slip. */
export function attributesOf<Needed extends string, Optional extends string>(
  element: Element,
  needed: readonly Needed[],
  optional: readonly Optional[],
): Record<Needed, string> & Partial<Record<Optional, string>> {
  const known: string[] = [...needed, ...optional];
  const given = [...element.attributes].map(({ name, value }) => [name, value.trim()]);
  const [unknown] = given.find(([name]) => !known.includes(name)) ?? [];
  if (unknown) {
    throw new InputError(`<${element.tagName}> has no "${unknown}". It takes ${known.join(", ")}.`);
  }
  const values = Object.fromEntries(given.filter(([, value]) => value));
  const missing = needed.find((name) => !(name in values));
  if (missing) throw new InputError(`Give this <${element.tagName}> its ${missing}="…".`);
  return values;
}

/** The attributes of a `<field>`, which may give its value in only one way. */
export function fieldAttributes(
  element: Element,
): Record<"name", string> & Partial<Record<typeof WAYS[number] | "pyson" | "type", string>> {
  const given = attributesOf(element, ["name"], [...WAYS, "pyson", "type", "depends"]);
  const hasContent = childElements(element).length > 0 || Boolean(element.textContent?.trim());
  if (WAYS.filter((way) => given[way]).length + Number(hasContent) > 1) {
    throw new InputError(
      `Give the field "${given.name}" only one of a text, ref, eval and search.`,
    );
  }
  return given;
}

/** What a `<field>` holds between its tags. With `type="xml"`, that is its elements. */
export function contentOf(element: Element): string {
  const [child] = childElements(element);
  if (!child) return element.textContent ?? "";
  if (element.getAttribute("type") === "xml") {
    return [...element.childNodes].map(serializeXml).join("");
  }
  throw new InputError(`The field holds <${child.tagName}>. Add type="xml", or close the field.`);
}

export function listIn(element: Element, attribute: string): string[] {
  return (element.getAttribute(attribute) ?? "").split(",").map((it) => it.trim()).filter(Boolean);
}

export function flagOf(text: string): boolean {
  if (/^(1|0|true|false)$/i.test(text)) return /^(1|true)$/i.test(text);
  throw new InputError(`"${text}" is neither true nor false. Write 1 or 0.`);
}

export function numberOf(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  throw new InputError(`"${text}" is not a number. Write it as 1234.5.`);
}
