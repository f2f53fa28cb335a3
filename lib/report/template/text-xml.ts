import { escapeXml } from "../../values/text.ts";
import type { Node } from "../../wire/xml-document.ts";
import type { Writer } from "./compiled.ts";
import { ancestorsOf, isParagraph, openTag } from "./elements.ts";

// deno-lint-ignore no-control-regex
const ILLEGAL_IN_XML = /[\0-\x08\x0e-\x1f\ufffe\uffff]/g;
// deno-lint-ignore no-control-regex
const LINE_BREAK = /\r\n|[\n\r\x0b\x0c]/;

/** The XML for these two characters, which depends on where the text stands. */
interface Spacing {
  readonly lineBreak: string;
  readonly tab: string;
}

const TEXT_SPACING: Spacing = { lineBreak: "<text:line-break/>", tab: "<text:tab/>" };

/** Writes text where a node stands. */
export function writerAt(node: Node, isSpreadsheet: boolean): Writer {
  const spacing = isSpreadsheet ? cellSpacing(node) : TEXT_SPACING;
  return (text) => textXml(text, spacing);
}

/** The lines of a spreadsheet's cell are paragraphs, and Calc drops a tab that is marked up. */
function cellSpacing(mark: Node): Spacing {
  const ancestors = ancestorsOf(mark);
  const open = ancestors.slice(0, ancestors.findIndex(isParagraph) + 1);
  const ends = open.map(({ tagName }) => `</${tagName}>`);
  const starts = open.reverse().map((element) => `${openTag(element)}>`);
  return { lineBreak: [...ends, ...starts].join(""), tab: "\t" };
}

/** Text as OpenDocument spells it, where white space that is not marked up collapses. */
function textXml(text: string, { lineBreak, tab }: Spacing): string {
  const legal = text.toWellFormed().replace(ILLEGAL_IN_XML, "\ufffd");
  return legal.split(LINE_BREAK).map((line) => line.split("\t").map(spaced).join(tab))
    .join(lineBreak);
}

function spaced(text: string): string {
  const escaped = escapeXml(text);
  return escaped.replace(/ +/g, ({ length }, at: number) => {
    const isInside = at > 0 && at + length < escaped.length;
    const marked = isInside ? length - 1 : length;
    return `${isInside ? " " : ""}${marked ? `<text:s text:c="${marked}"/>` : ""}`;
  });
}
