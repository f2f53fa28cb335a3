import { parseExpression } from "../../expression/parse.ts";
import type { Expression } from "../../expression/syntax.ts";
import { own } from "../../values/collections.ts";
import { InputError, locating } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { type Element, isElement, type Node } from "../../wire/xml-document.ts";
import { detach, FRAME, isParagraph, paragraphOf } from "./elements.ts";
import type { Directive, Piece } from "./compiled.ts";
import { DIRECTIVES, shownMark } from "./directives.ts";
import { takePicture } from "./picture-frame.ts";

type Meaning = Readonly<
  | { role: "print"; value: Expression }
  | { role: "piece"; piece: Piece }
  | { role: "open"; directive: Directive }
  | { role: "close"; kind: string }
>;

/** What a placeholder or a link says. `source` is its text, for messages. */
type Mark = Meaning & { readonly source: string };

/** The empty elements that stand where the marks were, in the order of the document. */
export type Marks = ReadonlyMap<Node, Mark>;

const SCHEME = /^relatorio:\/\//i;

// Tryton's templates switch language so: the call takes the place of its paragraph.
const LANGUAGE_SWITCH = /^replace\s+text:p=["']?(.*\bset_lang\(.*\))/s;

const PICTURE = /^image:/;

/** Reads the placeholders, `relatorio://` links and picture frames, and takes their text out. */
export function takeMarks(root: Element): Marks {
  const marks = new Map<Node, Mark>();
  for (const [element, source] of sourcesIn(root)) {
    const [node, meaning] = locating(() => shownMark(source), () => take(element, source));
    marks.set(node, { ...meaning, source });
  }
  return marks;
}

function take(element: Element, source: string): [Node, Meaning] {
  if (element.tagName === FRAME) {
    const piece = takePicture(element, source, parseExpression(source.replace(PICTURE, "")));
    return [element, { role: "piece", piece }];
  }
  const [, call] = LANGUAGE_SWITCH.exec(source) ?? [];
  if (!call) return [standIn(element), meaningOf(source)];
  const mark = element.ownerDocument!.createElement("mark");
  const paragraph = paragraphOf(element) ?? element;
  paragraph.parentNode?.replaceChild(mark, paragraph);
  const piece: Piece = { kind: "language", source, value: parseExpression(call) };
  return [mark, { role: "piece", piece }];
}

function sourcesIn(root: Element): [Element, string][] {
  const found: [Element, string][] = [];
  let previous: { target: string; label: string | null } | undefined;
  const visit = (node: Node): void => {
    if (!isElement(node) || isParagraph(node) || node.tagName === "text:s") previous = undefined;
    if (!isElement(node)) return;
    const [target, label] = [node.getAttribute("xlink:href") ?? "", node.textContent];
    const name = node.tagName === FRAME ? node.getAttribute("draw:name") ?? "" : "";
    if (PICTURE.test(name)) found.push([node, name]);
    else if (node.tagName === "text:placeholder") {
      found.push([node, (label ?? "").trim().replace(/^<(.*)>$/s, "$1").trim()]);
      previous = undefined;
    } else if (node.tagName === "text:a" && SCHEME.test(target)) {
      // A change of style cuts a link in two. The same link twice on purpose has the same label.
      if (previous?.target === target && previous.label !== label) detach(node);
      else found.push([node, decoded(target.replace(SCHEME, "")).trim()]);
      previous = { target, label };
    } else [...node.childNodes].forEach(visit);
  };
  visit(root);
  return found;
}

/** Leaves alone a `%` that is the operator. */
function decoded(target: string): string {
  return target.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

function meaningOf(source: string): Meaning {
  const [, slash, kind = "", rest = ""] = /^(\/?)\s*(\w+)(\s.*)?$/s.exec(source) ?? [];
  const notation = own(DIRECTIVES, kind);
  if (!notation) {
    if (!slash && !/^\s+[\w:]+=["']/.test(rest)) {
      return { role: "print", value: parseExpression(source) };
    }
    throw new InputError(
      msg("The directives are {names}.", { names: Object.keys(DIRECTIVES).join(", ") }),
    );
  }
  if (slash) return { role: "close", kind };
  const [, name, , text = ""] = /^(\w+)\s*=\s*(["'])(.*)\2$/s.exec(rest.trim()) ?? [];
  const isBare = !rest && (kind === "choose" || kind === "otherwise");
  const { attribute, example, read } = notation;
  if (!isBare && name !== attribute) {
    throw new InputError(
      msg('Write it as <{kind} {attribute}="{example}">.', { kind, attribute, example }),
    );
  }
  return { role: "open", directive: read(text) };
}

/** What is printed keeps the style that the mark's text begins in. */
function standIn(element: Element): Element {
  const mark = element.ownerDocument!.createElement("mark");
  const { firstChild } = element;
  const span = isElement(firstChild) && firstChild.tagName === "text:span"
    ? firstChild.cloneNode(false)
    : undefined;
  span?.appendChild(mark);
  element.parentNode!.replaceChild(span ?? mark, element);
  return mark;
}
