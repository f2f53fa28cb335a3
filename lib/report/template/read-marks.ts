import { parseAssignments, parseExpression, parseLoop } from "../../expression/parse.ts";
import type { Expression } from "../../expression/syntax.ts";
import { own } from "../../values/collections.ts";
import { InputError, locating } from "../../values/errors.ts";
import { type Element, isElement, type Node } from "../../wire/xml-document.ts";
import { detach, elementsNamed, isParagraph, paragraphOf } from "./elements.ts";
import type { Directive } from "./compiled.ts";

type Meaning = Readonly<
  | { role: "print"; value: Expression }
  | { role: "open"; directive: Directive }
  | { role: "close"; kind: string }
>;

/** What a placeholder or a link says. `source` is its text, for messages. */
export type Mark = Meaning & { readonly source: string };

/** The empty elements that stand where the marks were, in the order of the document. */
export type Marks = ReadonlyMap<Node, Mark>;

const SCHEME = /^relatorio:\/\//i;

/** Each directive as it is written, and how its attribute is read. */
const DIRECTIVES: Record<string, readonly [form: string, read: (text: string) => Directive]> = {
  for: ['for each="item in items"', (text) => ({ kind: "for", loop: parseLoop(text) })],
  if: ['if test="…"', (text) => ({ kind: "if", test: parseExpression(text) })],
  when: ['when test="…"', (text) => ({ kind: "when", test: parseExpression(text) })],
  choose: [
    'choose test="…"',
    (text) => ({ kind: "choose", test: text.trim() ? parseExpression(text) : undefined }),
  ],
  otherwise: ['otherwise test=""', () => ({ kind: "otherwise" })],
  with: ['with vars="name = …"', (text) => ({ kind: "with", assignments: parseAssignments(text) })],
};

// Tryton's templates switch language so. There is only one here.
const LANGUAGE_SWITCH = /^replace\s+text:p=.*\bset_lang\(/;

export function shownMark(source: string): string {
  return `<${source.length > 80 ? `${source.slice(0, 80).toWellFormed()}…` : source}>`;
}

export function markError(source: string, problem: string): InputError {
  return new InputError(`${shownMark(source)}: ${problem}`);
}

/** Reads the placeholders and `relatorio://` links of a document, and takes their text out. */
export function takeMarks(root: Element): Marks {
  const marks = new Map<Node, Mark>();
  for (const [element, source] of sourcesIn(root)) {
    if (LANGUAGE_SWITCH.test(source)) detach(paragraphOf(element) ?? element);
    else {
      const meaning = locating(() => shownMark(source), () => meaningOf(source));
      marks.set(standIn(element), { ...meaning, source });
    }
  }
  return marks;
}

export function refusePictures(root: Element): void {
  const name = elementsNamed(root, "draw:frame").map((frame) => frame.getAttribute("draw:name"))
    .find((name) => name?.startsWith("image:"));
  if (!name) return;
  throw new InputError(
    `The frame "${name}": Pictures cannot come from records. Insert a fixed one.`,
  );
}

function sourcesIn(root: Element): [Element, string][] {
  const found: [Element, string][] = [];
  let previous: { target: string; label: string | null } | undefined;
  const visit = (node: Node): void => {
    if (!isElement(node) || isParagraph(node) || node.tagName === "text:s") previous = undefined;
    if (!isElement(node)) return;
    const [target, label] = [node.getAttribute("xlink:href") ?? "", node.textContent];
    if (node.tagName === "text:placeholder") {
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
  const [form, read] = own(DIRECTIVES, kind) ?? [];
  if (!form || !read) {
    if (!slash && !/^\s+[\w:]+=["']/.test(rest)) {
      return { role: "print", value: parseExpression(source) };
    }
    throw new InputError(`The directives are ${Object.keys(DIRECTIVES).join(", ")}.`);
  }
  if (slash) return { role: "close", kind };
  const [, name, , text = ""] = /^(\w+)\s*=\s*(["'])(.*)\2$/s.exec(rest.trim()) ?? [];
  const isBare = !rest && (kind === "choose" || kind === "otherwise");
  if (!isBare && !form.includes(` ${name}=`)) throw new InputError(`Write it as <${form}>.`);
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
