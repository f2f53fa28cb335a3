import { checkLimit } from "../../values/limits.ts";
import type { SheetRow } from "../sheet/row.ts";
import { booleanCell, errorCell, isoCell, uncalculatedCell } from "./cells.ts";
import { type Cell, Grid } from "./grid.ts";
import { numberReaderOf } from "./number-format.ts";
import { damaged, type Parts } from "./parts.ts";
import { type Book, bookOf, isOfString, type Style, unescaped } from "./xlsx-book.ts";

interface Stored {
  readonly type: string;
  readonly style: Style;
  value: string;
  hasValue?: boolean;
  formula?: string;
}

const GENERAL: Style = { readNumber: numberReaderOf(""), isQuoted: false };

/** The rows of the first sheet of an .xlsx. */
export function xlsxRows(parts: Parts): SheetRow[] {
  const book = bookOf(parts);
  const grid = new Grid();
  let [line, column] = [0, -1];
  let cell: Stored | undefined;
  parts.read(book.sheet, {
    open(name, { r: place, t: type = "n", s: style = "0" }, above) {
      if (name === "row" && above.at(-1) === "sheetData") {
        [line, column] = [Number(place) || line + 1, -1];
      } else if (name === "c" && above.at(-1) === "row") {
        column = place ? columnOf(place) : column + 1;
        cell = { type, style: book.styles[Number(style)] ?? GENERAL, value: "" };
      } else if (cell && name === "f") cell.formula = "";
      else if (cell && (name === "v" || name === "is")) cell.hasValue = true;
    },
    text(text, above) {
      if (!cell) return;
      if (above.at(-1) === "f") cell.formula ||= text;
      else if (above.at(-1) === "v" || isOfString(above)) {
        checkLimit("cell size", (cell.value += text).length);
      }
    },
    close(name) {
      if (name === "row") grid.endRow(line);
      if (name !== "c" || !cell) return;
      grid.put(column, cellOf(cell, book));
      cell = undefined;
    },
  });
  return grid.rows;
}

/** 27 for `AB3`. */
function columnOf(place: string): number {
  const letters = /^[A-Z]{1,3}(?![A-Z])/.exec(place.toUpperCase())?.[0];
  if (!letters) throw damaged();
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellOf({ type, style, value, hasValue, formula }: Stored, book: Book): Cell {
  const isText = type === "str" || type === "inlineStr";
  if (formula !== undefined && !(isText ? hasValue : value)) return uncalculatedCell(formula);
  if (!value) return "";
  if (type === "b") return booleanCell(value);
  if (type === "e") return errorCell(value);
  if (type === "d") return isoCell(value, /T(?!00:00:00)/.test(value));
  if (!isText && type !== "s") return style.readNumber(value, book.system);
  const text = isText ? unescaped(value) : book.strings[Number(value)];
  if (text === undefined) throw damaged();
  return style.isQuoted ? text : text.trim();
}
