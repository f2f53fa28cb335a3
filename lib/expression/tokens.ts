import { own } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";

export interface Token {
  readonly kind: "name" | "number" | "string" | "symbol" | "end";
  /** As it is written. */
  readonly text: string;
  readonly position: number;
}

const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["string", /[ur]?(?:'(?:[^'\\\n]|\\[^])*'|"(?:[^"\\\n]|\\[^])*")/iy],
  ["name", /[\p{L}_][\p{L}\p{N}_]*/uy],
  ["number", /(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?/iy],
  ["symbol", /\*\*|\/\/|[<>=!]=|[-+*/%&|~<>=()[\]{},:;.]/y],
];

/** The tokens of a text, closed by one of kind `end`. */
export function tokenize(source: string): Token[] {
  checkLimit("expression length", source.length);
  const tokens: Token[] = [];
  for (let position = 0; position < source.length;) {
    if (/\s/.test(source[position])) position++;
    else {
      const token = tokenAt(source, position);
      tokens.push(token);
      position += token.text.length;
    }
  }
  return [...tokens, { kind: "end", text: "", position: source.length }];
}

function tokenAt(source: string, position: number): Token {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = position;
    const [text] = pattern.exec(source) ?? [];
    if (text) return { kind, text, position };
  }
  const [character] = source.slice(position);
  const place = `at character ${position + 1}`;
  if (`'"`.includes(character)) throw new InputError(`The text ${place} lacks its closing quote.`);
  const mend = "‘’“”„«»".includes(character) ? " Type straight quotes." : "";
  throw new InputError(`Unexpected ${shown(character)} ${place}.${mend}`);
}

const ESCAPES = { n: "\n", t: "\t", r: "\r", "\\": "\\", "'": "'", '"': '"', "\n": "" };

/** The text that a string token stands for. */
export function stringOf({ text }: Token): string {
  const body = text.slice(/^['"]/.test(text) ? 1 : 2, -1);
  if (/^r/i.test(text)) return body;
  return body.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g, (whole, code) => {
    if (code.length === 1) return own(ESCAPES, code) ?? whole;
    const point = parseInt(code.slice(1), 16);
    if (point > 0x10ffff) {
      throw new InputError(msg("There is no character {text}.", { text: whole }));
    }
    return String.fromCodePoint(point);
  });
}

export function numberOf({ text }: Token): number {
  const value = Number(text.replaceAll("_", ""));
  if (/[.e]/i.test(text) ? Number.isFinite(value) : Number.isSafeInteger(value)) return value;
  throw new InputError(
    msg("The number {number} is too large. Write it as Decimal('…').", { number: shown(text) }),
  );
}
