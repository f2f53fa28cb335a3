// What both formats store, as the cells of a table.
import { Decimal } from "../../values/decimal.ts";
import { durationOf } from "../../values/temporal.ts";
import { msg } from "../../values/words.ts";
import { StoredCell } from "../import/stored-cell.ts";
import { spellLength } from "../spelling/times.ts";
import type { Cell } from "./grid.ts";
import { damaged } from "./parts.ts";

/** How many digits of a number a spreadsheet keeps. */
export const DIGITS = 15;
export const DAY = 86_400_000;
/** Day 0, as the days from March 1900 on are counted. */
export const EPOCH = Date.UTC(1899, 11, 30);

/** A stored number without a double's noise. An exponent is left where digits may have been lost. */
export function plainNumber(stored: string): string {
  const number = Number(stored);
  if (!stored.trim() || !Number.isFinite(number)) throw damaged();
  if (/^-?\d{1,15}$|^-?\d{15}0*[1-9]\d*$/.test(stored)) return stored;
  const rounded = Number(number.toPrecision(DIGITS));
  return Math.abs(rounded) < 10 ** DIGITS
    ? String(new Decimal(rounded))
    : rounded.toExponential().toUpperCase();
}

/** With zeros up to that many decimals. It never rounds. */
export function withDecimals(plain: string, decimals: number): string {
  const [whole, fraction = ""] = plain.split(".");
  return decimals && !plain.includes("E") ? `${whole}.${fraction.padEnd(decimals, "0")}` : plain;
}

/** A moment on the wall, in milliseconds from 1970. Where it shows no time, a date field gets none. */
export function momentCell(milliseconds: number, showsTime: boolean): Cell {
  const moment = new Date(Math.round(milliseconds));
  const year = moment.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return errorCell("###");
  const text = moment.toISOString().replace("T", " ").replace(/(?:\.000)?Z$/, "");
  return new StoredCell(showsTime ? text : text.slice(0, 10), text);
}

/** A time of day, or a length of time. */
export function clockCell(milliseconds: number): Cell {
  if (!(Math.abs(milliseconds) < 1e15)) return errorCell("###");
  const whole = Math.round(milliseconds);
  const length = durationOf(Math.trunc(whole / 1000), 0, whole % 1000 * 1000);
  return new StoredCell(spellLength(length).padStart(8, "0"));
}

/** A date, a time or a length in ISO 8601. */
export function isoCell(text: string, showsTime: boolean): Cell {
  const length = /^(-?)P(?:0Y)?(?:0M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/
    .exec(text);
  if (length) {
    const [days, hours, minutes, seconds] = length.slice(2).map((part) => Number(part ?? 0));
    const total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds;
    return clockCell(total * (length[1] ? -1000 : 1000));
  }
  const [, day, clock = "00:00:00"] = /^(\d{4}-\d\d-\d\d)(?:T([\d:.]+))?Z?$/.exec(text) ?? [];
  if (!day) return text.replace(/^T/, "");
  const [whole, fraction = "0"] = clock.split(".");
  return momentCell(Date.parse(`${day}T${whole}Z`) + Number(`0.${fraction}`) * 1000, showsTime);
}

export function booleanCell(stored: string): Cell {
  return /^(?:1|true)$/i.test(stored.trim()) ? "TRUE" : "FALSE";
}

export function errorCell(name: string): Cell {
  const fault = msg("The cell holds the error {name}. Mend it in the spreadsheet.", { name });
  return new StoredCell(name, name, fault);
}

export function uncalculatedCell(formula: string): Cell {
  const fault = msg("The formula has no stored value. Open the file in a spreadsheet and save it.");
  return new StoredCell(`=${formula}`, "", fault);
}
