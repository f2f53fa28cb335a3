// Import this file only on demand: its library would add to every start-up.
import { Parser } from "htmlparser2";
import { InputError } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import { msg } from "../../values/words.ts";

export interface HtmlElement {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: HtmlNode[];
}

/** A string is text, with its entities read. */
export type HtmlNode = string | HtmlElement;

/** Reads HTML as browsers do, and XHTML too. Comments are left out. */
export function parseHtml(source: string): { doctype: string; nodes: HtmlNode[] } {
  const open: HtmlElement[] = [{ tag: "", attributes: {}, children: [] }];
  let doctype = "";
  const refusal = (problem: string): InputError =>
    new InputError(
      `${
        msg("Line {line}", { line: source.slice(0, parser.startIndex).split("\n").length })
      }: ${problem}`,
    );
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
