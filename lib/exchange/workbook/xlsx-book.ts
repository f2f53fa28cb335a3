// What an .xlsx keeps outside its sheets.
import { entryOf } from "../../values/collections.ts";
import { checkLimit } from "../../values/limits.ts";
import {
  builtInFormat,
  type DateSystem,
  type NumberReader,
  numberReaderOf,
} from "./number-format.ts";
import { damaged, type Parts } from "./parts.ts";

export interface Style {
  readonly readNumber: NumberReader;
  /** Whether the text was typed behind an apostrophe, which keeps its spaces as quotes do in CSV. */
  readonly isQuoted: boolean;
}

export interface Book {
  /** The path of the first sheet that is not hidden. */
  readonly sheet: string;
  readonly system: DateSystem;
  readonly strings: readonly string[];
  readonly styles: readonly Style[];
}

interface Relation {
  readonly id?: string;
  readonly kind: string;
  readonly path: string;
}

// Above what any spreadsheet makes of styles, formats or sheets.
const MOST_DEFINITIONS = 100_000;

export function bookOf(parts: Parts): Book {
  const main = relationsOf(parts, "").find(({ kind }) => kind === "officeDocument")?.path;
  if (!main?.endsWith(".xml")) throw damaged();
  const relations = relationsOf(parts, main);
  const sheets = new Map(
    relations.filter(({ kind }) => kind === "worksheet").map(({ id, path }) => [id, path]),
  );
  let system: DateSystem = "1900";
  let sheet: string | undefined;
  parts.read(main, {
    open(name, attributes, above) {
      if (name === "fileVersion" && attributes.appName === "Calc") system = "1899";
      if (name === "workbookPr" && above.length === 1 && isOn(attributes.date1904)) system = "1904";
      if (name !== "sheet" || /hidden/i.test(attributes.state ?? "")) return;
      sheet ??= sheets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
    },
  });
  if (!sheet) throw damaged();
  const [strings, styles] = ["sharedStrings", "styles"].map((wanted) =>
    relations.find(({ kind, path }) => kind === wanted && parts.has(path))?.path
  );
  return {
    sheet,
    system,
    strings: strings ? stringsIn(parts, strings) : [],
    styles: styles ? stylesIn(parts, styles) : [],
  };
}

/** Whether a text is a part of a string, and not a hint at how that is pronounced. */
export function isOfString(above: readonly string[]): boolean {
  return above.at(-1) === "t" && above.at(-2) !== "rPh";
}

/** `_x000D_` stands for a character that XML cannot hold. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

function isOn(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

function relationsOf(parts: Parts, owner: string): Relation[] {
  const relations: Relation[] = [];
  parts.read(owner.replace(/[^/]*$/, "_rels/$&.rels"), {
    open(name, { Id: id, Type: type = "", Target: target = "" }) {
      if (name !== "Relationship" || /^\w+:/.test(target)) return;
      const path = decodeURI(new URL(target, `file:///${owner}`).pathname).slice(1);
      const kind = type.slice(type.lastIndexOf("/") + 1);
      if (relations.push({ id, kind, path }) > MOST_DEFINITIONS) throw damaged();
    },
  });
  return relations;
}

function stringsIn(parts: Parts, path: string): string[] {
  const strings: string[] = [];
  let string = "";
  parts.read(path, {
    text(text, above) {
      if (isOfString(above)) checkLimit("cell size", (string += text).length);
    },
    close(name) {
      if (name !== "si") return;
      checkLimit("cells per workbook", strings.push(unescaped(string)));
      string = "";
    },
  });
  return strings;
}

function stylesIn(parts: Parts, path: string): Style[] {
  const codes = new Map<number, string>();
  const readers = new Map<number, NumberReader>();
  const styles: Style[] = [];
  parts.read(path, {
    open(name, { numFmtId = "0", formatCode = "", quotePrefix }, above) {
      const [id, parent] = [Number(numFmtId), above.at(-1)];
      if (name === "numFmt" && parent === "numFmts") codes.set(id, formatCode);
      if (name === "xf" && parent === "cellXfs") {
        const readNumber: NumberReader = (stored, system) =>
          entryOf(readers, id, () => numberReaderOf(codes.get(id) ?? builtInFormat(id)))(
            stored,
            system,
          );
        styles.push({ readNumber, isQuoted: isOn(quotePrefix) });
      }
      if (codes.size + styles.length > MOST_DEFINITIONS) throw damaged();
    },
  });
  return styles;
}
