// The options of the commands, which are REST's parameters too.
import { locating } from "../../values/errors.ts";
import { oneOf, unexpected } from "../../values/expect.ts";

interface Described {
  readonly help: string;
  /** What its value is called. A flag has none. */
  readonly value?: string;
}

export type OptionTable = Readonly<Record<string, Described>>;

export type Options = Readonly<Record<string, string | boolean | undefined>>;

const LANGUAGE = {
  value: "CODE",
  help: "The language of headings, labels and translated fields, such as fr",
};

export const IMPORT_OPTIONS: OptionTable = {
  key: { value: "COLUMNS", help: "Update the records that have the same values in these columns" },
  "dry-run": { help: "Change nothing, and list the rows that would be refused" },
  fields: { value: "PATHS", help: "The columns of a file that has no header, with commas between" },
  ignore: { value: "COLUMNS", help: "Headings or numbers of columns to leave out" },
  "date-order": { value: "ORDER", help: "dmy, mdy or ymd: how to read 03/04/2020" },
  "years-from": { value: "YEAR", help: "The first of the hundred years that two digits mean" },
  decimal: { value: "MARK", help: "point or comma: how to read 1.234" },
  encoding: { value: "NAME", help: "Such as windows-1250, for a file that is not Unicode" },
  delimiter: { value: "CHARACTER", help: 'What divides the cells, or "tab"' },
  totals: { value: "CHOICE", help: 'skip or keep: what to do with a last row called "Total"' },
  "accept-warnings": { help: "Go on where a client would ask the user to confirm" },
  language: LANGUAGE,
};

export const EXPORT_OPTIONS: OptionTable = {
  fields: { value: "PATHS", help: "The columns, such as id,title,author/name" },
  domain: { value: "JSON", help: 'Which records, such as [["page_count", ">", 100]]' },
  order: { value: "JSON", help: 'Their order, such as [["title", "ASC"]]' },
  format: { value: "NAME", help: "csv or xlsx" },
  delimiter: {
    value: "CHARACTER",
    help: 'What divides the cells, or "tab". A comma, unless given',
  },
  bom: { help: "Start with a byte-order mark, by which Excel knows UTF-8" },
  language: LANGUAGE,
};

export function option<T>(
  options: Options,
  name: string,
  parse: (text: string) => T,
): T | undefined {
  const given = options[name];
  return typeof given === "string" ? locating(() => `--${name}`, () => parse(given)) : undefined;
}

/** A flag as an address spells it. */
export function flagOf(text: string): boolean {
  return !["0", "false"].includes(text && oneOf("1", "0", "true", "false")(text));
}

export function names(text: string): string[] {
  return text.split(",").map((name) => name.trim());
}

export function delimiterOf(text: string): string {
  if (text === "tab" || text === "\\t") return "\t";
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw unexpected('one character, or "tab"', text);
}
