import { InputError } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import { allElements, type Element, type Node } from "../../wire/xml-document.ts";
import { ancestorsOf, CELL, COVERED_CELL, detach, hasText, paragraphOf, ROW } from "./elements.ts";
import { markError, shownMark } from "./directives.ts";
import type { Marks } from "./read-marks.ts";

const UNITS = new Map([[ROW, "row"], [CELL, "cell"], [COVERED_CELL, "cell"]]);

interface Opened {
  readonly node: Node;
  readonly kind: string;
  readonly source: string;
}

/**
 * Moves the two marks of each directive until they are siblings, so that what lies between them is
 * whole elements. Answers with the paragraphs, cells and rows that held nothing but marks.
 */
export function alignDirectives(marks: Marks): Set<Element> {
  const holders = new Map<Element, string>();
  const opened: Opened[] = [];
  for (const [node, mark] of marks) {
    const { source } = mark;
    if (mark.role === "open") {
      const { kind } = mark.directive;
      if (["when", "otherwise"].includes(kind) && !opened.some((it) => it.kind === "choose")) {
        throw markError(source, "Put it between <choose> and </choose>.");
      }
      checkLimit("directive nesting", opened.push({ node, kind, source }));
    } else if (mark.role === "close") {
      const open = opened.pop();
      if (!open) throw markError(source, "Nothing is open here. Remove it.");
      if (open.kind !== mark.kind) {
        throw markError(source, `Close ${shownMark(open.source)} first, with </${open.kind}>.`);
      }
      for (const holder of align(open.node, node)) holders.set(holder, open.source);
    }
  }
  for (const { source, kind } of opened) throw markError(source, `Close it with </${kind}>.`);
  for (const [holder, source] of holders) requireEmpty(holder, source, marks);
  return new Set(holders.keys());
}

function align(open: Node, close: Node): Element[] {
  const aroundClose = ancestorsOf(close);
  const common = ancestorsOf(open).find((element) => aroundClose.includes(element));
  if (!common) throw new InputError("A directive shares its paragraph with <replace>. Part them.");
  if (paragraphOf(open) === paragraphOf(close)) {
    for (const mark of [open, close]) while (mark.parentNode !== common) splitParent(mark);
    return [];
  }
  const [first, last] = [open, close].map((mark) =>
    ancestorsOf(mark).find(({ parentNode }) => parentNode === common) ?? mark as Element
  );
  if (first === open || last === close) return [common];
  common.insertBefore(open, first.nextSibling);
  common.insertBefore(close, last);
  return [first, last];
}

/** Cuts the span around a mark in two, and puts the mark between the halves. */
function splitParent(mark: Node): void {
  const span = mark.parentNode!;
  const rest = span.cloneNode(false);
  while (mark.nextSibling) rest.appendChild(mark.nextSibling);
  span.parentNode!.insertBefore(rest, span.nextSibling);
  span.parentNode!.insertBefore(mark, rest);
  for (const half of [span, rest]) if (!half.firstChild) detach(half);
}

// A holder is left out of the document, and nothing that its author wrote may go unnoticed with it.
function requireEmpty(holder: Element, source: string, marks: Marks): void {
  const isContent = (it: Element): boolean => marks.has(it) || it.tagName.startsWith("draw:");
  if (!hasText(holder) && !allElements(holder).some(isContent)) return;
  const unit = UNITS.get(holder.tagName);
  const mend = unit
    ? `It spans ${unit}s, so give it and its end each a ${unit} with nothing else in it.`
    : "Give it and its end each a paragraph with nothing else in it, at the same level.";
  throw markError(source, mend);
}
