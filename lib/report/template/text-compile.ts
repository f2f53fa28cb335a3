// Templates of texts, such as a mail's: `${…}`, and lines that start with a directive.
import { locating } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import { msg } from "../../values/words.ts";
import type { Piece, Writer } from "./compiled.ts";
import { DIRECTIVES, markError, shownMark } from "./directives.ts";
import { stretchesOf } from "./html-values.ts";

const DIRECTIVE_LINE = /^[ \t]*#(if|for|choose|when|otherwise|with|end)\b(.*)(?:\n|$)/gm;

/** Reads and checks a text. `write` turns each value into what stands in it. */
export function compileText(text: string, write: Writer): Piece[] {
  const open: { source: string; kind?: string; body: Piece[] }[] = [{ source: "", body: [] }];
  // Between the lines, `split` gives each directive's name and its code.
  const parts = text.replaceAll("\r\n", "\n").split(DIRECTIVE_LINE);
  for (let at = 0; at < parts.length; at += 3) {
    const [plain, kind, code] = parts.slice(at, at + 3);
    const { body } = open.at(-1)!;
    for (const stretch of stretchesOf(plain)) {
      body.push(typeof stretch === "string" ? stretch : { kind: "print", ...stretch, write });
    }
    if (kind === undefined) break;
    const source = `#${kind}${code}`;
    if (kind === "end") {
      if (open.pop() && !open.length) throw markError(source, msg("Nothing is open here."));
      continue;
    }
    if ((kind === "when" || kind === "otherwise") && !open.some((each) => each.kind === "choose")) {
      throw markError(source, msg("Put it within #choose."));
    }
    const inner: Piece[] = [];
    const directive = locating(() => shownMark(source), () => DIRECTIVES[kind].read(code.trim()));
    body.push({ ...directive, source, body: inner });
    checkLimit("directive nesting", open.push({ source, kind, body: inner }));
  }
  if (open.length > 1) throw markError(open.at(-1)!.source, msg("Close it with a line #end."));
  return open[0].body;
}
