import { parseAssignments, parseExpression, parseLoop } from "../../expression/parse.ts";
import { InputError } from "../../values/errors.ts";
import type { Directive } from "./compiled.ts";

interface Notation {
  readonly attribute: string;
  readonly example: string;
  read(text: string): Directive;
}

/** How each directive is written, and how its attribute is read. */
export const DIRECTIVES: Readonly<Record<string, Notation>> = {
  for: {
    attribute: "each",
    example: "item in items",
    read: (text) => ({ kind: "for", loop: parseLoop(text) }),
  },
  if: {
    attribute: "test",
    example: "…",
    read: (text) => ({ kind: "if", test: parseExpression(text) }),
  },
  when: {
    attribute: "test",
    example: "…",
    read: (text) => ({ kind: "when", test: parseExpression(text) }),
  },
  choose: {
    attribute: "test",
    example: "…",
    read: (text) => ({ kind: "choose", test: text.trim() ? parseExpression(text) : undefined }),
  },
  otherwise: { attribute: "test", example: "", read: () => ({ kind: "otherwise" }) },
  with: {
    attribute: "vars",
    example: "name = …",
    read: (text) => ({ kind: "with", assignments: parseAssignments(text) }),
  },
};

export function shownMark(source: string): string {
  return `<${source.length > 80 ? `${source.slice(0, 80).toWellFormed()}…` : source}>`;
}

export function markError(source: string, problem: string): InputError {
  return new InputError(`${shownMark(source)}: ${problem}`);
}
