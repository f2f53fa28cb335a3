import { escapeXml } from "../../values/text.ts";
import { allElements, type Element, isElement, type Node } from "../../wire/xml-document.ts";
import type { Piece } from "./compiled.ts";
import { CELL, hasText, isParagraph, openTag } from "./elements.ts";
import { writerAt } from "./text-xml.ts";
import { translatable } from "./translatable.ts";

/** Neighbouring nodes of text and of spaces, whatever their styles. */
type Run = Node[];

/** Elements that show nothing, and so part no words. */
const UNSEEN = /^text:(bookmark|reference-mark|change)(-start|-end)?$/;

/** The pieces for the nodes that hold a document's own words. A run of them is translated whole. */
export function textRunsIn(root: Element, isSpreadsheet: boolean): Map<Node, Piece> {
  const paragraphs = allElements(root).filter((it) => isParagraph(it) && !showsCellValue(it));
  return new Map(paragraphs.flatMap(runsOf).flatMap((run) => piecesOf(run, isSpreadsheet)));
}

function showsCellValue({ parentNode: cell }: Element): boolean {
  const type = isElement(cell) && cell.tagName === CELL && cell.getAttribute("office:value-type");
  return Boolean(type) && type !== "string";
}

/** Marks, fields, tabs, line breaks and links end a run. */
function runsOf(paragraph: Element): Run[] {
  const runs: Run[] = [[]];
  const visit = (node: Node): void => {
    if (node.nodeType === node.TEXT_NODE || node.nodeName === "text:s") runs.at(-1)!.push(node);
    else if (node.nodeName === "text:span") [...node.childNodes].forEach(visit);
    else if (isElement(node) && !UNSEEN.test(node.tagName)) {
      if (node.tagName === "text:a") runs.push(...runsOf(node));
      runs.push([]);
    }
  };
  [...paragraph.childNodes].forEach(visit);
  return runs;
}

/** The translation takes the place, and so the style, of the first words. */
function piecesOf(run: Run, isSpreadsheet: boolean): [Node, Piece][] {
  const nodes = run.slice(run.findIndex(hasText), run.findLastIndex(hasText) + 1);
  const words = translatable(nodes.map(({ nodeValue }) => nodeValue ?? " ").join(""));
  if (!words) return [];
  const { before, text, after } = words;
  const writeText = writerAt(nodes[0], isSpreadsheet);
  return nodes.map((node, at) => {
    const original = isElement(node) ? `${openTag(node)}/>` : escapeXml(node.nodeValue!);
    const write = (translation: string): string =>
      (at ? "" : before + writeText(translation)) + (at === nodes.length - 1 ? after : "");
    return [node, { kind: "text", text, original, write }];
  });
}
