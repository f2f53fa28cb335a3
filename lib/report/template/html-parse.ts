// Import this file only on demand: its library would add to every start-up.
import { Buffer } from "node:buffer";
import { Parser } from "htmlparser2";
import { InputError } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";

export interface HtmlElement {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: HtmlNode[];
}

/** A string is text, with its entities read. */
export type HtmlNode = string | HtmlElement;

const USUAL_TAG =
  /<(!doctype html|html|body|div|span|p|a|b|i|em|strong|br|img|pre|table|[uod]l|h[1-6]|section|article|py:\w+)[\s/>]/i;

export function isHtml(text: string): boolean {
  return !text.includes("\0") && USUAL_TAG.test(text);
}

/** Reads HTML as browsers do, and XHTML too. Comments are left out. */
export function parseHtml(source: string): { doctype: string; nodes: HtmlNode[] } {
  const open: HtmlElement[] = [{ tag: "", attributes: {}, children: [] }];
  let doctype = "";
  const refusal = (problem: string): InputError =>
    new InputError(`Line ${source.slice(0, parser.startIndex).split("\n").length}: ${problem}`);
  const refuseCode = (data: string): void => {
    if (data.startsWith("?python")) throw refusal("Python code is not run. Use py:with.");
  };
  const parser: Parser = new Parser({
    onopentag(tag, attributes, isImplied) {
      // What its author took to be inside would escape the directives of the paragraph.
      if (isImplied && tag === "p") {
        throw refusal("No paragraph is open: a block, such as <div>, ends one. Use <div> for <p>.");
      }
      const element = { tag, attributes, children: [] };
      // The only other is the </br> of XHTML.
      if (!isImplied) open.at(-1)!.children.push(element);
      checkLimit("XML nesting", open.push(element) - 1);
    },
    onclosetag(tag, isImplied) {
      const { children } = open.pop()!;
      if (isImplied && children.length && tag.startsWith("py:")) {
        throw refusal(`Close <${tag}> with </${tag}>.`);
      }
    },
    ontext(text) {
      const { children } = open.at(-1)!;
      children.push(typeof children.at(-1) === "string" ? children.pop() + text : text);
    },
    oncomment: refuseCode,
    onprocessinginstruction(name, data) {
      refuseCode(data);
      if (name.toLowerCase() === "!doctype") doctype = `<${data}>`;
    },
  }, { recognizeSelfClosing: true, recognizeCDATA: true });
  parser.end(source);
  return { doctype, nodes: open[0].children };
}

/** A saved page has no header to name its encoding. Where that matters, a byte-order mark does. */
export function withEncodingMark(page: Uint8Array): Uint8Array {
  const start = new TextDecoder().decode(page.subarray(0, 1024));
  const isClear = /<meta [^>]*charset="?utf-8/i.test(start) || page.every((byte) => byte < 0x80);
  return isClear ? page : Buffer.concat([Buffer.from("\ufeff"), page]);
}
