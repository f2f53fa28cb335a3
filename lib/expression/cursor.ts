import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { type Token, tokenize } from "./tokens.ts";

const KEYWORDS = "and or not in is if else for lambda None True False".split(" ");

/** A place in the tokens of one text. */
export class Cursor {
  readonly #tokens: Token[];
  #at = 0;
  #depth = 0;

  constructor(source: string) {
    this.#tokens = tokenize(source);
  }

  get isAtEnd(): boolean {
    return this.peek().kind === "end";
  }

  peek(ahead: number = 0): Token {
    return this.#tokens[Math.min(this.#at + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    return this.#tokens[this.#at++];
  }

  sees(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  /** Passes one of these, if it comes next. `not in` is two tokens. */
  take<T extends string>(...choices: T[]): T | undefined {
    const found = choices.find((choice) =>
      choice.split(" ").every((text, ahead) => this.peek(ahead).text === text)
    );
    if (found) this.#at += found.split(" ").length;
    return found;
  }

  require(text: string): void {
    if (!this.take(text)) throw this.unexpected(`"${text}"`);
  }

  name(): string {
    const { kind, text } = this.peek();
    if (kind !== "name" || KEYWORDS.includes(text)) throw this.unexpected("a name or a value");
    return this.next().text;
  }

  /** Keeps a deep text from overflowing the stack. */
  nested<T>(read: () => T): T {
    checkLimit("expression nesting", ++this.#depth);
    const result = read();
    this.#depth--;
    return result;
  }

  unexpected(expected: string): InputError {
    const { text, position } = this.peek();
    const found = this.isAtEnd ? "the end" : `${shown(text)} at character ${position + 1}`;
    return new InputError(`Expected ${expected}, got ${found}.`);
  }
}
