// HTML templates, in the notation of Genshi. Loaded on first use, with its parser.
import { isUtf8 } from "node:buffer";
import { own } from "../../values/collections.ts";
import { InputError, locating } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import { merged, type Piece } from "./compiled.ts";
import { DIRECTIVES, markError, shownMark } from "./directives.ts";
import { attributePieces, wordsPiece } from "./html-attributes.ts";
import { PAGE } from "./html-file.ts";
import { type HtmlElement, type HtmlNode, parseHtml } from "./html-parse.ts";
import { cssValue, escapeHtml } from "./html-safety.ts";
import { type Slot, slotOf, stretchesOf } from "./html-values.ts";
import type { Template } from "./template.ts";

/** What stands around a node. */
interface Setting {
  readonly within?: "script" | "style";
  readonly isInChoose?: boolean;
}

/** The directives that one element may have, from the outermost on. */
const WRAPPING = ["when", "otherwise", "for", "if", "choose", "with"];
const OFFERED = [...WRAPPING, "replace", "content", "attrs", "strip"];

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;

/** Reads and checks an HTML template. Whatever is wrong with it is an input error. */
export function openPage(bytes: Uint8Array, forPdf: boolean = false): Template {
  checkLimit("template size", bytes.length);
  // LibreOffice would fetch the addresses that a page holds.
  if (forPdf) throw new InputError("Only an OpenDocument template can be turned into PDF.");
  if (!isUtf8(bytes)) throw new InputError("The file is not UTF-8. Save it in that encoding.");
  const { doctype, nodes } = parseHtml(new TextDecoder().decode(bytes));
  const pieces = merged([doctype, ...piecesOf(nodes, {})]);
  return { extension: "html", size: bytes.length, files: new Map([[PAGE, pieces]]) };
}

function piecesOf(nodes: readonly HtmlNode[], setting: Setting): Piece[] {
  return nodes.flatMap((node) =>
    typeof node === "string" ? textPieces(node, setting) : directed(node, setting)
  );
}

function textPieces(text: string, setting: Setting): Piece[] {
  const { within } = setting;
  return stretchesOf(text, within !== undefined).map((stretch) => {
    if (typeof stretch !== "string") return printing(stretch, setting);
    // <title> and the like hold only text, so a directive in them would be printed.
    const [directive] = /(?<=<)py:\w+/.exec(stretch) ?? [];
    if (directive) throw markError(directive, "It cannot stand in this element. Use ${…}.");
    return within ? stretch : wordsPiece(stretch);
  });
}

function printing(slot: Slot, { within }: Setting): Piece {
  if (within === "script") {
    const mend = "Put it in a data- attribute. For the script's own ${…}, write $${…}.";
    throw markError(slot.source, `A value in a script could run as code. ${mend}`);
  }
  return { kind: "print", ...slot, write: within === "style" ? cssValue : escapeHtml };
}

/** The code of each directive of an element, whether that is its tag or an attribute. */
function directivesOf({ tag, attributes }: HtmlElement): Map<string, string> {
  const found = new Map<string, string>();
  for (const [name, code] of Object.entries(attributes)) {
    if (name.startsWith("py:")) found.set(name.slice(3), code);
  }
  if (tag.startsWith("py:")) {
    const kind = tag.slice(3);
    found.set(kind, attributes[own(DIRECTIVES, kind)?.attribute ?? "value"] ?? "");
  }
  const unknown = /^(xi:|i18n:choose)/.test(tag)
    ? tag
    : [...found.keys()].filter((kind) => !OFFERED.includes(kind)).map((kind) => `py:${kind}`)[0];
  if (unknown) throw markError(unknown, `The directives are py:${OFFERED.join(", py:")}.`);
  return found;
}

function directed(element: HtmlElement, setting: Setting): Piece[] {
  const directives = directivesOf(element);
  const isInChoose = setting.isInChoose || directives.has("choose");
  const wrap = (body: Piece[], kind: string): Piece[] => {
    const code = directives.get(kind)!;
    const source = `py:${kind}="${code}"`;
    const directive = locating(() => shownMark(source), () => {
      if ((kind === "when" || kind === "otherwise") && !setting.isInChoose) {
        throw new InputError("Put it within py:choose.");
      }
      return DIRECTIVES[kind].read(code);
    });
    return [{ ...directive, source, body: merged(body) }];
  };
  return WRAPPING.filter((kind) => directives.has(kind))
    .reduceRight(wrap, elementPieces(element, directives, { ...setting, isInChoose }));
}

function elementPieces(
  element: HtmlElement,
  directives: ReadonlyMap<string, string>,
  setting: Setting,
): Piece[] {
  const { tag, children } = element;
  const slot = (kind: string): Slot =>
    slotOf(`py:${kind}="${directives.get(kind)}"`, directives.get(kind)!);
  if (directives.has("replace")) return [printing(slot("replace"), setting)];
  const holdsCode = tag === "script" || tag === "style" && !setting.within;
  const inner: Setting = holdsCode ? { ...setting, within: tag } : setting;
  const body = directives.has("content")
    ? [printing(slot("content"), inner)]
    : piecesOf(children, inner);
  const strip = directives.get("strip");
  if (/^(py|i18n):/.test(tag) || strip?.trim() === "") return body;
  const unlessStripped = (pieces: Piece[]): Piece[] => {
    if (strip === undefined) return pieces;
    const { source, value: operand } = slot("strip");
    return [{
      kind: "if",
      source,
      test: { kind: "prefix", operator: "not", operand },
      body: pieces,
    }];
  };
  return [
    ...unlessStripped([`<${tag}`, ...attributePieces(element), ">"]),
    ...body,
    ...unlessStripped(VOID.test(tag) ? [] : [`</${tag}>`]),
  ];
}
