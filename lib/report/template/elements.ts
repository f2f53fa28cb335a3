import { escapeXml } from "../../values/text.ts";
import { type Element, isElement, type Node } from "../../wire/xml-document.ts";

export const ROW = "table:table-row";
export const CELL = "table:table-cell";
export const COVERED_CELL = "table:covered-table-cell";
export const FRAME = "draw:frame";
export const REPEATED_COLUMNS = "table:number-columns-repeated";
export const REPEATED_ROWS = "table:number-rows-repeated";

export function isParagraph({ tagName }: Element): boolean {
  return tagName === "text:p" || tagName === "text:h";
}

/** The elements around a node, from the nearest on. */
export function ancestorsOf({ parentNode }: Node): Element[] {
  return isElement(parentNode) ? [parentNode, ...ancestorsOf(parentNode)] : [];
}

export function paragraphOf(node: Node): Element | undefined {
  return ancestorsOf(node).find(isParagraph);
}

export function tableOf(node: Node): Element | undefined {
  return ancestorsOf(node).find(({ tagName }) => tagName === "table:table");
}

export function hasText(node: Node): boolean {
  return Boolean(node.textContent?.trim());
}

export function elementsNamed(root: Element, tagName: string): Element[] {
  return [...root.getElementsByTagName(tagName)];
}

export function detach(node: Node): void {
  node.parentNode?.removeChild(node);
}

/** How many equal cells, columns or rows an element stands for. */
export function repeatsOf(element: Element): number {
  const count = element.getAttribute(element.tagName === ROW ? REPEATED_ROWS : REPEATED_COLUMNS);
  return Math.max(1, Math.trunc(Number(count)) || 1);
}

/** An element's first tag, without its `>`. */
export function openTag({ tagName, attributes }: Element): string {
  const escaped = (value: string): string =>
    escapeXml(value).replace(/[\t\n]/g, (space) => `&#${space.charCodeAt(0)};`);
  return `<${tagName}${[...attributes].map((it) => ` ${it.name}="${escaped(it.value)}"`).join("")}`;
}
