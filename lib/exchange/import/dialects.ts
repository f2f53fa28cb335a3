import { type Formats, type Language, localeOf } from "../../values/language.ts";
import { orderOf } from "../spelling/dates.ts";
import type { NumberStyle } from "../spelling/numbers.ts";
import type { Dialect, Habits } from "./input-table.ts";

type Marks = Pick<Formats, "decimal_point" | "thousands_sep">;

/** What a file in a language most likely means, where its cells leave a doubt. */
export function habitsOf(language: Language, marks: Marks = language.formats): Habits {
  const own = marks.decimal_point === "," ? "," : ".";
  // In French a point groups nothing, so 1.234 can only be a plain number.
  const numberStyle = (text: string): NumberStyle =>
    text.includes(".") && marks.thousands_sep !== "." ? "." : own;
  return { language, numberStyle, dateOrder: orderOf(language) };
}

/**
 * The cells of a call. The web client sends a file's text as it is, and has exported it either
 * plain, or with the language's date format and with numbers as the browser writes them.
 */
export function dialectOfCall(language: Language, isFromClient: boolean): Dialect {
  const marks = browserMarks(language);
  const order = orderOf(language);
  const habits = habitsOf(language, marks);
  return {
    numberStyles: [
      isFromClient ? "." : "plain",
      ...marks.decimal_point === "," ? [","] as const : [],
    ],
    dateOrders: order && order !== "ymd" ? [order] : [],
    timeZone: "UTC",
    // A program's 1.234 is the same in every language.
    habits: isFromClient ? habits : { ...habits, numberStyle: () => "plain" },
  };
}

function browserMarks(language: Language): Marks {
  const parts = new Intl.NumberFormat(localeOf(language)).formatToParts(1234567.5);
  const part = (wanted: string): string => parts.find(({ type }) => type === wanted)?.value ?? "";
  return { decimal_point: part("decimal"), thousands_sep: part("group") };
}
