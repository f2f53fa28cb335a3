// `${…}` and `$name` in the text and the attributes of an HTML template.
import { parseExpression } from "../../expression/parse.ts";
import type { Expression } from "../../expression/syntax.ts";
import { locating } from "../../values/errors.ts";
import { markError, shownMark } from "./directives.ts";

export interface Slot {
  readonly source: string;
  readonly value: Expression;
}

/** The template's own text, and the places of values. */
export type Stretch = string | Slot;

export function slotOf(source: string, code: string): Slot {
  return { source, value: locating(() => shownMark(source), () => parseExpression(code)) };
}

/** `$$` is a dollar sign. With `bracesOnly`, so is any other that no brace follows. */
export function stretchesOf(text: string, bracesOnly: boolean = false): Stretch[] {
  const starts = bracesOnly ? /\$(\$(?=\{)|\{)/g : /\$(\$|\{|[a-z_]\w*(?:\.[a-z_]\w*)*)/gi;
  const stretches: Stretch[] = [];
  let [plain, done] = ["", 0];
  for (let found; (found = starts.exec(text));) {
    plain += text.slice(done, found.index);
    if (found[1] === "{") starts.lastIndex = endOfBraces(text, found.index);
    done = starts.lastIndex;
    const source = text.slice(found.index, done);
    if (source === "$$") plain += "$";
    else {
      stretches.push(plain, slotOf(source, found[1] === "{" ? source.slice(2, -1) : found[1]));
      plain = "";
    }
  }
  return [...stretches, plain + text.slice(done)].filter(Boolean);
}

function endOfBraces(text: string, start: number): number {
  const marks = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|[{}]/g;
  marks.lastIndex = start;
  for (let depth = 0, found; (found = marks.exec(text));) {
    if (found[0] === "{") depth++;
    else if (found[0] === "}" && !--depth) return marks.lastIndex;
  }
  throw markError(text.slice(start), 'Close it with "}". Within it, write "<" as "&lt;".');
}
