// Import this file only on demand: its library would add to every start-up.
import {
  type Attr,
  type Document,
  DOMParser,
  type Element,
  type Node,
  XMLSerializer,
} from "@xmldom/xmldom";
import { InputError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";

export type { Attr, Document, Element, Node };

const ELEMENT_NODE = 1;

/** Parses well-formed XML. A DTD is refused, and with it every entity but the five built in. */
export function parseXml(text: string): Element {
  checkStructure(text);
  let problem: string | undefined;
  const parser = new DOMParser({
    // XML 1.0's rule. The library's own would also turn U+2028 in a text into a line feed.
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, "\n"),
    onError(_level, message, handler) {
      if (message.includes("Unicode replacement character")) return;
      const line = handler?.locator?.lineNumber;
      problem ??= `${message.split("\n")[0].slice(0, 200)}${line ? ` (line ${line})` : ""}`;
      throw new Error(problem);
    },
  });
  try {
    return parser.parseFromString(text.replace(/^\uFEFF/, "").trimStart(), "text/xml")
      .documentElement!;
  } catch (error) {
    throw new InputError(`Malformed XML: ${problem ?? (error as Error).message}`);
  }
}

const SKIPPED = new Map([["<!--", "-->"], ["<![CDATA[", "]]>"], ["<?", "?>"]]);

// Before parsing, so that a document that is too deep costs nothing.
function checkStructure(text: string): void {
  const marks = /<!--|<!\[CDATA\[|<\?|<!|<\/|<(?:[^<>"']|"[^<"]*"|'[^<']*')*>/g;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const [found] = mark;
    if (found === "<!") throw new InputError("XML with a DTD or entities is refused.");
    if (SKIPPED.has(found)) {
      const end = text.indexOf(SKIPPED.get(found)!, marks.lastIndex);
      if (end < 0) return;
      marks.lastIndex = end;
    } else if (found === "</") depth--;
    else if (!found.endsWith("/>")) checkLimit("XML nesting", ++depth);
  }
}

export function serializeXml(node: Node): string {
  return new XMLSerializer().serializeToString(node);
}

export function isElement(node: unknown): node is Element {
  return (node as Node | null)?.nodeType === ELEMENT_NODE;
}

export function childElements(parent: Node): Element[] {
  return [...parent.childNodes].filter(isElement);
}

/** An element and all below it, in the order of the text. */
export function allElements(root: Element): Element[] {
  return [root, ...childElements(root).flatMap(allElements)];
}
