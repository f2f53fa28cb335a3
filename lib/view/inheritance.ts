import xpath from "xpath";
import { InputError, messageOf } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { childElements, type Element, isElement, type Node } from "../wire/xml-document.ts";

type Placement = (match: Element, content: Node[]) => void;

const PLACEMENTS = new Map<string, Placement>([
  ["inside", (match, content) => content.forEach((node) => match.appendChild(node))],
  ["before", (match, content) => insertBeside(match, content, match)],
  ["after", (match, content) => insertBeside(match, content, match.nextSibling)],
  ["replace", replace],
  ["replace_attributes", (match, content) => {
    for (const { name, value } of content.find(isElement)?.attributes ?? []) {
      match.setAttribute(name, value);
    }
  }],
]);

function insertBeside(match: Element, content: Node[], before: Node | null): void {
  if (!isElement(match.parentNode)) throw new InputError("Nothing can stand beside a view's root.");
  for (const node of content) match.parentNode.insertBefore(node, before);
}

function replace(match: Element, content: Node[]): void {
  const parent = match.parentNode!;
  if (isElement(parent)) insertBeside(match, content, match);
  parent.removeChild(match);
  if (isElement(parent)) return;
  const [root, second] = content.filter(isElement);
  if (!root || second) throw new InputError("A view's root can only be replaced by one element.");
  parent.appendChild(root);
}

interface Matching {
  readonly mustMatch: boolean;
  /** Whether a path that leads nowhere, but ends in a name, finds that name wherever it stands. */
  readonly byName: boolean;
}

const LAST_NAMED_STEP = /\/\w+\[@name=(["'])\w+\1\]$/;

function matchesOf(expression: string, root: Element, { byName }: Matching): Element[] {
  const matches = select(expression, root);
  const [step] = byName && !matches.length && LAST_NAMED_STEP.exec(expression) || [];
  return step ? select(`/${step}`, root).slice(0, 1) : matches;
}

/** Applies each `<xpath>` of an inheriting view at every match, and answers with the new root. */
export function applyExtension(root: Element, extension: Element, matching: Matching): Element {
  const document = root.ownerDocument!;
  if (extension.tagName !== "data") throw new InputError("An inheriting view starts with <data>.");
  for (const change of childElements(extension)) {
    const expression = change.getAttribute("expr");
    const place = PLACEMENTS.get(change.getAttribute("position") || "inside");
    if (change.tagName !== "xpath" || !expression || !place) {
      const positions = [...PLACEMENTS.keys()].join(", ");
      throw new InputError(
        msg('Each change is <xpath expr="…" position="…">, with one of {positions}.', {
          positions,
        }),
      );
    }
    const matches = matchesOf(expression, document.documentElement!, matching);
    if (!matches.length && matching.mustMatch) {
      throw new InputError(
        msg("The xpath {expression} matches nothing in the inherited view. Mend it.", {
          expression,
        }),
      );
    }
    for (const match of matches) {
      place(match, [...change.childNodes].map((node) => document.importNode(node, true)));
    }
  }
  return document.documentElement!;
}

export function select(expression: string, root: Element): Element[] {
  try {
    return [xpath.select(expression, root as never) as unknown].flat().filter(isElement);
  } catch (error) {
    throw new InputError(
      msg("The xpath {expression} is malformed: {problem}.", {
        expression,
        problem: messageOf(error),
      }),
    );
  }
}
