// Roboto, which comes with the library, covers Latin, Greek and Cyrillic.
import { Buffer } from "node:buffer";
import type { FontFiles } from "../declarations/module.ts";
import { pdfmake } from "./library.ts";
import roboto from "pdfmake/build/vfs_fonts.js";

interface Font {
  readonly name: string;
  has(codePoint: number): boolean;
}

interface Run {
  text: string;
  readonly font: string;
  readonly wordBreak?: "break-all";
}

/** Longer than any IBAN. Kept whole, it would push the columns beside it off the page. */
const OVERLONG_WORD = /([^ \n]{35,})/u;

const USUAL: FontFiles = {
  regular: () => Buffer.from(roboto["Roboto-Regular.ttf"], "base64"),
  bold: () => Buffer.from(roboto["Roboto-Medium.ttf"], "base64"),
};

const LOADED = new WeakMap<FontFiles, Font>();
let count = 0;

async function load(files: FontFiles): Promise<Font> {
  const known = LOADED.get(files);
  if (known) return known;
  const regular = Buffer.from(await files.regular());
  const bold = files.bold ? Buffer.from(await files.bold()) : regular;
  const name = `font${count++}`;
  pdfmake.addVirtualFileSystem({
    [name]: regular.toString("base64"),
    [`${name}-bold`]: bold.toString("base64"),
  });
  pdfmake.addFonts({ [name]: { normal: name, bold: `${name}-bold` } });
  // Only a document can say which characters a font has.
  const blank = await pdfmake.createPdf({ content: [], defaultStyle: { font: name } }).getStream();
  const face = blank.provideFont(name, false, false).font;
  const font = { name, has: (codePoint: number): boolean => face.hasGlyphForCodePoint(codePoint) };
  LOADED.set(files, font);
  return font;
}

/** Spaces and marks that few fonts have, and what reads the same. */
function plain(text: string): string {
  return text.normalize().replace(/\r\n?|[\u2028\u2029]/g, "\n").replaceAll("\t", " ")
    .replace(/[^\P{Cc}\n]|\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/[\u2007\u202f]/g, "\u00a0").replaceAll("⋅", "·").replace(/[\u2010\u2011]/g, "-");
}

/** Chooses a font for each character of a document. */
export class Typesetter {
  /** The characters that no font has. */
  readonly missing = new Set<string>();

  private constructor(private readonly fonts: readonly Font[]) {}

  /** With as many of the app's fonts as these texts need. */
  static async of(texts: readonly string[], more: readonly FontFiles[]): Promise<Typesetter> {
    let lacking = [...new Set(plain(texts.join("")).replaceAll("\n", ""))];
    const fonts = [];
    for (const files of [USUAL, ...more]) {
      const font = await load(files);
      fonts.push(font);
      lacking = lacking.filter((character) => !font.has(character.codePointAt(0)!));
      if (!lacking.length) break;
    }
    return new Typesetter(fonts);
  }

  get usual(): string {
    return this.fonts[0].name;
  }

  /** A text, cut where the font changes and around each overlong word. */
  runs(text: string): Run[] {
    return plain(text).split(OVERLONG_WORD).flatMap((part, at) =>
      this.#byFont(part).map((run): Run => at % 2 ? { ...run, wordBreak: "break-all" } : run)
    );
  }

  #byFont(text: string): Run[] {
    const runs: Run[] = [];
    for (const character of text) {
      const font = character === "\n"
        ? this.fonts[0]
        : this.fonts.find((each) => each.has(character.codePointAt(0)!));
      if (!font) this.missing.add(character);
      const name = font?.name ?? this.usual;
      if (runs.at(-1)?.font !== name) runs.push({ text: "", font: name });
      runs.at(-1)!.text += font ? character : "?";
    }
    return runs;
  }
}
