import { checkLimit } from "../../values/limits.ts";
import { StoredCell } from "../import/stored-cell.ts";
import type { SheetRow } from "../sheet/row.ts";
import { spellNumber } from "../spelling/numbers.ts";
import {
  booleanCell,
  errorCell,
  isoCell,
  plainNumber,
  uncalculatedCell,
  withDecimals,
} from "./cells.ts";
import { type Cell, Grid } from "./grid.ts";
import { type Attributes, damaged, type Parts } from "./parts.ts";

interface Stored {
  readonly attributes: Attributes;
  /** How many elements stand above it. */
  readonly depth: number;
  /** What the cell shows, once it has a paragraph. */
  shown?: string;
}

const ERROR = /^(?:#[A-Z/0]+[!?]|#N\/A|Err:\d+)$/;
const MOST_HIDDEN_STYLES = 10_000;

/** The rows of the first sheet of an .ods that is not hidden. */
export function odsRows(parts: Parts): SheetRow[] {
  const grid = new Grid();
  const hiddenStyles = new Set<string | undefined>();
  let style: string | undefined;
  let sheet: "ahead" | "open" | "past" | undefined;
  let [line, column, rowTimes] = [1, 0, 1];
  let cell: Stored | undefined;
  // Comments and drawings have paragraphs too, but deeper down.
  const add = (text: string, above: readonly string[]): void => {
    if (cell && above[cell.depth + 1] === "p" && !above.includes("annotation")) {
      checkLimit("cell size", (cell.shown += text).length);
    }
  };
  const isOfSheet = (above: readonly string[]): boolean =>
    sheet === "open" && !above.includes("shapes");
  parts.read("content.xml", {
    open(name, attributes, above) {
      if (cell) {
        if (name !== "p") add(spacingOf(name, attributes), above);
        else if (above.length === cell.depth + 1) {
          cell.shown = cell.shown === undefined ? "" : `${cell.shown}\n`;
        }
      } else if (name === "style") style = attributes["style:name"];
      else if (name === "table-properties" && attributes["table:display"] === "false") {
        if (hiddenStyles.add(style).size > MOST_HIDDEN_STYLES) throw damaged();
      } else if (name === "spreadsheet") sheet ??= "ahead";
      else if (name === "table" && sheet === "ahead" && above.at(-1) === "spreadsheet") {
        if (!hiddenStyles.has(attributes["table:style-name"])) sheet = "open";
      } else if (name === "table-row" && isOfSheet(above)) {
        [column, rowTimes] = [0, timesOf(attributes["table:number-rows-repeated"])];
      } else if (name.endsWith("table-cell") && isOfSheet(above)) {
        cell = { attributes, depth: above.length };
      }
    },
    text: add,
    close(name, above) {
      if (cell) {
        if (above.length > cell.depth) return;
        const times = timesOf(cell.attributes["table:number-columns-repeated"]);
        // What a merged cell covers is not seen.
        if (name === "table-cell") grid.put(column, cellOf(cell), times);
        column += times;
        cell = undefined;
      } else if (name === "table-row" && isOfSheet(above)) {
        grid.endRow(line, rowTimes);
        line += rowTimes;
      } else if (name === "table" && isOfSheet(above)) sheet = "past";
    },
  });
  if (!sheet) throw damaged();
  return grid.rows;
}

function timesOf(count: string = "1"): number {
  if (!/^\d{1,15}$/.test(count)) throw damaged();
  return Number(count);
}

function spacingOf(name: string, attributes: Attributes): string {
  if (name !== "s") return name === "tab" ? "\t" : name === "line-break" ? "\n" : "";
  const count = timesOf(attributes["text:c"]);
  checkLimit("cell size", count);
  return " ".repeat(count);
}

function cellOf({ attributes, shown }: Stored): Cell {
  const [type, formula] = [attributes["office:value-type"], attributes["table:formula"]];
  const text = shown?.trim() ?? "";
  const stored = (name: string): string => attributes[`office:${name}`] ?? text;
  if (attributes["calcext:value-type"] === "error" || formula && ERROR.test(text)) {
    return errorCell(text);
  }
  if (formula && !type && shown === undefined) {
    return uncalculatedCell(formula.replace(/^(?:\w+:)?=/, ""));
  }
  switch (type) {
    case "percentage":
      return new StoredCell(plainNumber(stored("value")));
    case "float":
    case "currency":
      return numberCell(plainNumber(stored("value")), text);
    case "date":
      return isoCell(stored("date-value"), text ? text.includes(":") : true);
    case "time":
      return isoCell(stored("time-value"), true);
    case "boolean":
      return booleanCell(stored("boolean-value"));
    default:
      return stored("string-value").trim() || text;
  }
}

/** The file has each number as its format shows it, which gives away the zeros around it. */
function numberCell(plain: string, shown: string): Cell {
  const [digits, own] = [shown, plain].map((text) => text.replace(/\D/g, ""));
  const isAmount = spellNumber(shown, ".") ?? spellNumber(shown, ",");
  const isCode = /^\d+$/.test(plain) && digits.replace(/^0+(?=\d)/, "") === plain &&
    (/^0\d/.test(shown) || !isAmount && !/[.,]/.test(shown));
  if (isCode) return new StoredCell(shown, plain);
  const hasZeros = digits.startsWith(own) && /^0+$/.test(digits.slice(own.length));
  const decimals = hasZeros ? /[.,](\d+)\D*$/.exec(shown)?.[1].length ?? 0 : 0;
  return new StoredCell(withDecimals(plain, decimals));
}
