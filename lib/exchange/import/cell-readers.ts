import type { Field } from "../../registry/model.ts";
import { fromBase64 } from "../../values/bytes.ts";
import { InputError } from "../../values/errors.ts";
import { durationOf } from "../../values/temporal.ts";
import { decodeWire } from "../../wire/json.ts";
import { type DateOrder, spellDate } from "../spelling/dates.ts";
import { splitList } from "../spelling/lists.ts";
import { spellBigInteger, spellInteger, spellNumber } from "../spelling/numbers.ts";
import { lengthOf, momentOf, spellTime, splitMoment } from "../spelling/times.ts";
import type { Chooser } from "./choices.ts";
import { styleOf } from "./column-style.ts";
import { type InputTable, isBlank } from "./input-table.ts";

/** Turns a cell into what create and write take. Undefined leaves the field alone. */
export type CellReader = (cell: unknown) => unknown;

/** Reads a text that is trimmed and not empty. */
type TextReader<T = unknown> = (text: string) => T;

/** The reader of a column that is no relation. A cell that is not text is a value already. */
export function cellReader(
  table: InputTable,
  column: number,
  field: Field,
  choose: Chooser,
): CellReader {
  const { type } = field;
  const readText = textReader(table, column, field, choose);
  // A secret is exported empty, and importing that must not erase it.
  const blank = type.secret ? undefined : type.nullAs === false ? false : null;
  return (cell) => {
    if (isBlank(cell)) return blank;
    if (["number", "bigint"].includes(typeof cell) && type.column === "text") cell = String(cell);
    // The type's own refusal would quote the value.
    if (type.secret && typeof cell !== "string") refuse("text");
    if (typeof cell !== "string" || !readText) return type.parse(cell, field);
    return cell.trim() ? type.parse(readText(cell.trim()), field) : blank;
  };
}

function textReader(
  table: InputTable,
  column: number,
  { type }: Field,
  choose: Chooser,
): TextReader | undefined {
  if (type.name === "selection") return choose;
  if (type.name === "multiselection") return (text) => splitList(text).map(choose);
  switch (type.column) {
    case "boolean":
      return readBoolean;
    case "integer":
      return piped(numberReader(table, column, spellInteger, "a whole number"), Number);
    case "bigint":
      return numberReader(table, column, spellBigInteger, "a whole number with all its digits");
    case "double precision":
      return piped(numberReader(table, column, spellNumber, "a number"), Number);
    case "numeric":
      return numberReader(table, column, spellNumber, "a number");
    case "date":
      return piped(momentReader(table, column), dayOf);
    case "timestamp":
      return piped(momentReader(table, column), (text) => momentOf(text, table.dialect.timeZone));
    case "time":
      return (text) => spellTime(text) ?? refuse("a time such as 14:30:00");
    case "interval": {
      const seconds = numberReader(
        table,
        column,
        spellNumber,
        "seconds or a length such as 1:30:00",
      );
      return (text) => /^-?P/.test(text) ? text : lengthOf(text) ?? durationOf(+seconds(text));
    }
    case "bytea":
      return fromBase64;
    case "jsonb":
      return decodeWire;
  }
}

function piped(first: TextReader<string>, second: TextReader): TextReader {
  return (text) => second(first(text));
}

function refuse(expected: string): never {
  throw new InputError(`Expected ${expected}.`);
}

function readBoolean(text: string): boolean {
  if (/^(?:true|t|yes|y|on|x|-?[1-9]\d*(?:[.,]0+)?)$/i.test(text)) return true;
  return /^(?:false|f|no|n|off|0(?:[.,]0+)?)$/i.test(text)
    ? false
    : refuse("yes or no, true or false, 1 or 0");
}

function numberReader(
  table: InputTable,
  column: number,
  spell: typeof spellNumber,
  expected: string,
): TextReader<string> {
  const { numberStyles: styles } = table.dialect;
  const style = styleOf(table, column, {
    styles,
    spell,
    optionFor: (mark) => `--decimal ${mark === "," ? "comma" : "point"}`,
  });
  const mark = styles.length > 1 ? "" : `, with "${style === "," ? "," : "."}" as its decimal mark`;
  return (text) => spell(text, style) ?? refuse(expected + mark);
}

/** Gives ISO text, with the offset if the cell has one. */
function momentReader(table: InputTable, column: number): TextReader<string> {
  const { dateOrders, yearsFrom } = table.dialect;
  const spell = (text: string, order?: DateOrder, from = yearsFrom): string | undefined => {
    const { date, time, offset } = splitMoment(text);
    const day = time && spellDate(date, order, from);
    return day && `${day}T${time}${offset}`;
  };
  const order = styleOf(table, column, {
    styles: dateOrders,
    spell: (text, order) => spell(text, order)?.replace("T00:00:00", ""),
    optionFor: (order) => `--date-order ${order}`,
  });
  return (text) => {
    const moment = spell(text, order);
    if (moment) return moment;
    if (!yearsFrom && dateOrders.some((order) => spell(text, order, 2000))) {
      throw new InputError(
        "A year of two digits is ambiguous. Give --years-from 1950, say, for 1950 to 2049.",
      );
    }
    if (/^\d{5}(?:[.,]\d+)?$/.test(text)) {
      throw new InputError("This is a spreadsheet's day number. Format the column as dates.");
    }
    const inOrder = dateOrders.length === 1 ? `, or one in the order ${order}` : "";
    return refuse(`a date that exists, such as 2020-12-31${inOrder}`);
  };
}

/** Spreadsheets add midnight to a date. Any other time would be lost. */
function dayOf(moment: string): string {
  return /T00:00:00(?:\.0+)?(?:$|[Z+-])/.test(moment)
    ? moment.slice(0, 10)
    : refuse("a date without a time");
}
