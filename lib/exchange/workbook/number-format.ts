// An .xlsx stores dates, times and codes as numbers. Only a cell's format tells them apart.
import { StoredCell } from "../import/stored-cell.ts";
import { clockCell, DAY, EPOCH, momentCell, plainNumber, withDecimals } from "./cells.ts";
import type { Cell } from "./grid.ts";

/** How days are counted. Excel's 1900 has a 29 February, and LibreOffice's has none. */
export type DateSystem = "1900" | "1899" | "1904";

export type NumberReader = (stored: string, system: DateSystem) => Cell;

const LONGEST_FORMAT = 255;
const DAYS_TO_1904 = 1462;
const FALSE_LEAP_DAY = 60;

const BUILT_IN: [code: string, ...ids: number[]][] = [
  ["0.00", 2, 4, 7, 8, 39, 40, 43, 44],
  ["y", 14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58, 71, 72, 73, 74, 81],
  ["y h", 22, 77],
  ["h", 18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47, 55, 56, 75, 76, 78, 79, 80],
];

const TOKEN = /"[^"]*"|\[[^\]]*\]|[\\_*].|general|am\/pm|a\/p|./gis;

export function builtInFormat(id: number): string {
  return BUILT_IN.find(([, ...ids]) => ids.includes(id))?.[0] ?? "";
}

/** The reader of the numbers that have this format. */
export function numberReaderOf(code: string): NumberReader {
  const all: string[] = code.slice(0, LONGEST_FORMAT).match(TOKEN) ?? [];
  const tokens = all.includes(";") ? all.slice(0, all.indexOf(";")) : all;
  const signs = tokens.filter((token) => /^(?:.|\[(?:h+|m+|s+)\])$/i.test(token)).join("");
  const hasTime = /[hs]|\[m/i.test(signs);
  if (/[yd]/i.test(signs) || !hasTime && /m/i.test(signs) && !/[0#]/.test(signs)) {
    return (stored, system) => dateCell(Number(stored), system, hasTime);
  }
  if (hasTime) return (stored) => clockCell(Number(stored) * DAY);
  const decimals = /[%e]/i.test(signs) ? 0 : /\.(0*)/.exec(signs)?.[1].length ?? 0;
  const isCode = /0.*[0#]|#.*[- ].*[0#]/.test(signs) && !/[.,%e/?]/i.test(signs);
  return (stored) => {
    const plain = withDecimals(plainNumber(stored), decimals);
    return new StoredCell(isCode && /^\d+$/.test(plain) ? codeOf(plain, tokens) : plain, plain);
  };
}

function dateCell(days: number, system: DateSystem, showsTime: boolean): Cell {
  const isEarly = system === "1900" && days >= 1 && days < FALSE_LEAP_DAY + 1;
  if (isEarly && days >= FALSE_LEAP_DAY) return "1900-02-29";
  const shift = system === "1904" ? DAYS_TO_1904 : Number(isEarly);
  return momentCell(EPOCH + (days + shift) * DAY, showsTime);
}

/** Fills a format such as `000-000` from the right. Its first place takes the digits left over. */
function codeOf(whole: string, tokens: readonly string[]): string {
  const digits = [...whole];
  const first = tokens.findIndex((token) => token === "0" || token === "#");
  return tokens.reduceRight((code, token, at) => {
    if (token !== "0" && token !== "#") {
      return token.replace(/^[[_*].*|^\\(.)$|^"(.*)"$/s, "$1$2") + code;
    }
    const taken = digits.splice(at === first ? 0 : -1).join("");
    return (taken || (token === "0" ? "0" : "")) + code;
  }, "").trim();
}
