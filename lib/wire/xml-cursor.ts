import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";

const START_TAG = /<([\w.:-]+)(?:\s+[\w.:-]+\s*=\s*(?:"[^<"]*"|'[^<']*')){0,32}\s*(\/?)>/y;
const END_TAG = /<\/([\w.:-]+)\s*>/y;
const PLAIN_TEXT = /[^<&]+/y;
const REFERENCE = /&(?:#(\d+)|#x([\da-fA-F]+)|(\w+));/y;
const ENTITIES = new Map([["lt", "<"], ["gt", ">"], ["amp", "&"], ["quot", '"'], ["apos", "'"]]);
const NO_DTD = "XML with a DTD or entities is refused.";

/**
 * Reads XML of a known shape from start to end, and ignores attributes and namespace prefixes.
 * It builds no tree, because the one of `parseXml` takes about ninety times the size of its text.
 */
export class XmlCursor {
  readonly #source: string;
  #at = 0;
  /** Inside `<name/>`, which has no content to read. */
  #isInEmptyTag = false;

  constructor(source: string) {
    this.#source = source.replace(/\r\n?/g, "\n");
  }

  /** Reads the text up to the next tag. */
  text(): string {
    if (this.#isInEmptyTag) return "";
    let text = "";
    for (let piece = this.#piece(); piece !== undefined; piece = this.#piece()) text += piece;
    return text;
  }

  /** The name of the element that comes next; undefined where its parent ends. */
  nextName(): string | undefined {
    const stray = this.text().trim();
    if (stray) throw this.malformed(`Expected a tag, got the text ${shown(stray)}`);
    if (this.#isInEmptyTag) return undefined;
    const name = this.#peek(START_TAG)?.[1];
    return name?.slice(name.lastIndexOf(":") + 1);
  }

  /** Reads the next element, which must have this name. `read` must take all of its content. */
  element<T>(name: string, read: () => T): T {
    if (this.nextName() !== name) throw this.#unexpected(`<${name}>`);
    const [, opened, slash] = this.#take(START_TAG)!;
    this.#isInEmptyTag = slash === "/";
    const content = read();
    if (this.#isInEmptyTag) this.#isInEmptyTag = false;
    else if (this.nextName() === undefined && this.#peek(END_TAG)?.[1] === opened) {
      this.#take(END_TAG);
    } else throw this.#unexpected(`</${name}>`);
    return content;
  }

  /** Reads elements of this name until their parent ends. */
  elements<T>(name: string, read: () => T): T[] {
    const contents: T[] = [];
    while (this.nextName() !== undefined) contents.push(this.element(name, read));
    return contents;
  }

  requireEnd(): void {
    this.nextName();
    if (this.#at < this.#source.length) throw this.#unexpected("the end");
  }

  malformed(problem: string): InputError {
    return new InputError(`Malformed XML at character ${this.#at + 1}: ${problem}.`);
  }

  #unexpected(expected: string): InputError {
    const ahead = /^[^>]*>?/.exec(this.#source.slice(this.#at, this.#at + 100))![0];
    const found = this.#isInEmptyTag ? "an empty tag" : ahead ? shown(ahead) : "the end";
    return this.malformed(`Expected ${expected}, got ${found}`);
  }

  /** The next run of text; undefined at a tag or at the end. */
  #piece(): string | undefined {
    if (this.#sees("&")) return this.#reference();
    if (!this.#sees("<")) return this.#take(PLAIN_TEXT)?.[0];
    if (this.#sees("<![CDATA[")) return this.#between("<![CDATA[", "]]>");
    if (this.#sees("<!--")) return this.#between("<!--", "-->"), "";
    if (this.#sees("<?")) return this.#between("<?", "?>"), "";
    if (this.#sees("<!")) throw new InputError(NO_DTD);
  }

  #reference(): string {
    const found = this.#take(REFERENCE);
    if (!found) throw this.malformed("Write & as &amp;");
    const [reference, decimal, hexadecimal, name] = found;
    if (name && !ENTITIES.has(name)) throw new InputError(NO_DTD);
    if (name) return ENTITIES.get(name)!;
    const codePoint = decimal ? Number(decimal) : parseInt(hexadecimal, 16);
    if (codePoint > 0x10FFFF) throw this.malformed(`${shown(reference)} is no character`);
    return String.fromCodePoint(codePoint);
  }

  #between(opening: string, closing: string): string {
    const start = this.#at + opening.length;
    const end = this.#source.indexOf(closing, start);
    if (end < 0) throw this.malformed(`${opening} lacks its ${closing}`);
    this.#at = end + closing.length;
    return this.#source.slice(start, end);
  }

  #sees(text: string): boolean {
    return this.#source.startsWith(text, this.#at);
  }

  #peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#source);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    const found = this.#peek(pattern);
    this.#at += found?.[0].length ?? 0;
    return found;
  }
}
