import { Parser } from "htmlparser2";
import { entriesOf, type Entry, pour } from "../../report/template/archive.ts";
import { InputError } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Hears an XML file. Names lack their prefixes, and `above` ends with the parent's. */
interface Listener {
  open?(name: string, attributes: Attributes, above: readonly string[]): void;
  text?(text: string, above: readonly string[]): void;
  close?(name: string, above: readonly string[]): void;
}

export function damaged(): InputError {
  return new InputError(
    "This is no .xlsx or .ods workbook, or it is damaged or has a password. Save it again.",
  );
}

/** The XML files of a workbook. None is ever whole in memory, and each byte counts as it comes. */
export class Parts {
  readonly #entries: Map<string, Entry>;
  #size = 0;

  constructor(archive: Uint8Array) {
    this.#entries = new Map(
      undamaged(() => [...entriesOf(archive)]).map((entry) => [keyOf(entry.path), entry]),
    );
  }

  has(path: string): boolean {
    return this.#entries.has(keyOf(path));
  }

  read(path: string, listener: Listener): void {
    const entry = this.#entries.get(keyOf(path));
    if (!entry) throw damaged();
    checkLimit("workbook size", this.#size + entry.size);
    const above: string[] = [];
    const parser = new Parser({
      onopentag(qualified, attributes) {
        const name = qualified.slice(qualified.indexOf(":") + 1);
        listener.open?.(name, attributes, above);
        checkLimit("XML nesting", above.push(name));
      },
      ontext: (text) => listener.text?.(text, above),
      onclosetag() {
        const name = above.pop()!;
        listener.close?.(name, above);
      },
    }, { xmlMode: true });
    let [size, sinceTag, endsInReturn] = [0, 0, false];
    let decoder: TextDecoder | undefined;
    undamaged(() =>
      pour(entry, (chunk) => {
        checkLimit("workbook size", this.#size + (size += chunk.length));
        if (!chunk.length) return;
        decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
        const text = decoder.decode(chunk, { stream: true });
        // The parser holds a tag whole, with all of its attributes.
        sinceTag = text.includes("<") ? 0 : sinceTag + text.length;
        checkLimit("cell size", sinceTag);
        // XML reads every line end as a line feed.
        parser.write((endsInReturn ? text.replace(/^\n/, "") : text).replace(/\r\n?/g, "\n"));
        endsInReturn = text.endsWith("\r");
      })
    );
    this.#size += size;
    if (size !== entry.size || above.length) throw damaged();
  }
}

function keyOf(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}

function encodingOf([first]: Uint8Array): string {
  return first === 0xff ? "utf-16le" : first === 0xfe ? "utf-16be" : "utf-8";
}

function undamaged<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error : damaged();
  }
}
