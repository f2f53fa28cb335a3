import { padded } from "../../values/date-codes.ts";
import { namesOf } from "../../values/date-names.ts";
import type { Language } from "../../values/language.ts";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;

export type DateOrder = typeof DATE_ORDERS[number];

const MONTHS = namesOf("month", "long").map((name) => name.toLowerCase());
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const YEAR_FIRST = /^(\d{4})(?:[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?|(\d\d)(\d\d))$/;
const NUMBERS = /^(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d\d|\d{4})$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th)?[-/. ]*([a-z]{3,})[-/., ]*(\d\d|\d{4})$/;
const NAME_AND_DAY = /^([a-z]{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d\d|\d{4})$/;
const YEAR_AND_NAME = /^(\d{4})[-/. ]*([a-z]{3,})[-/. ]*(\d\d?)$/;

type Parts = readonly [year: string, month: string, day: string];

/** A date as `2020-04-03`, if it can be read in this order and exists. */
export function spellDate(text: string, order?: DateOrder, yearsFrom?: number): string | undefined {
  const parts = partsOf(text.toLowerCase().replace(WEEKDAY, ""), order);
  if (!parts) return undefined;
  const year = parts[0].length === 4 ? +parts[0] : fullYear(parts[0], yearsFrom);
  const month = Number(parts[1]) || MONTHS.findIndex((name) => name.startsWith(parts[1])) + 1;
  const day = Number(parts[2]);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && isLeap ? 29 : DAYS_IN_MONTH[month - 1];
  if (!(year >= 1 && day >= 1 && day <= lastDay)) return undefined;
  return `${padded(year, 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** The order in which a language writes dates. */
export function orderOf({ formats }: Language): DateOrder | undefined {
  const letters = formats.date.match(/(?<=%-?)[dmbByY]/g)?.join("").toLowerCase().replace("b", "m");
  return DATE_ORDERS.find((order) => order === letters);
}

/** Gives a way to put the English month in place of a language's own, or of its first letters. */
export function monthTranslator(language: Language): (text: string) => string {
  const names = (["long", "short"] as const).flatMap((width) =>
    [true, false].flatMap((hasDay) => namesOf("month", width, { language, hasDay }))
  ).map((name) => name.toLowerCase());
  return (text) =>
    text.replace(/\p{L}{3,}/gu, (word) => {
      const start = word.normalize().toLowerCase();
      const months = new Set(names.flatMap((name, at) => name.startsWith(start) ? [at % 12] : []));
      return months.size === 1 ? MONTHS[[...months][0]] : word;
    });
}

function partsOf(text: string, order?: DateOrder): Parts | undefined {
  let found;
  if ((found = YEAR_FIRST.exec(text))) {
    return [found[1], found[2] ?? found[4], found[3] ?? found[5]];
  }
  if ((found = YEAR_AND_NAME.exec(text))) return [found[1], found[2], found[3]];
  if ((found = DAY_AND_NAME.exec(text))) return [found[3], found[2], found[1]];
  if ((found = NAME_AND_DAY.exec(text))) return [found[3], found[1], found[2]];
  if (!order || !(found = NUMBERS.exec(text))) return undefined;
  const numbers = found.slice(1);
  return [numbers[order.indexOf("y")], numbers[order.indexOf("m")], numbers[order.indexOf("d")]];
}

function fullYear(digits: string, from: number = NaN): number {
  return digits.length === 2 ? from + (Number(digits) - from % 100 + 100) % 100 : NaN;
}
