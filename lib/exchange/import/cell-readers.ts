import type { Field } from "../../registry/model.ts";
import { fromBase64 } from "../../values/bytes.ts";
import { InputError } from "../../values/errors.ts";
import { durationOf } from "../../values/temporal.ts";
import { msg } from "../../values/words.ts";
import { decodeWire } from "../../wire/json.ts";
import { type DateOrder, monthTranslator, spellDate } from "../spelling/dates.ts";
import { caseless } from "../spelling/letters.ts";
import { splitList } from "../spelling/lists.ts";
import {
  spellBigInteger,
  spellInteger,
  spellNumber,
  withLatinDigits,
} from "../spelling/numbers.ts";
import { lengthOf, momentOf, spellTime, splitMoment } from "../spelling/times.ts";
import type { Chooser } from "./choices.ts";
import { styleOf } from "./column-style.ts";
import { type InputTable, isBlank } from "./input-table.ts";
import { StoredCell } from "./stored-cell.ts";

/** Turns a cell into what create and write take. Undefined leaves the field alone. */
export type CellReader = (cell: unknown) => unknown;

/** Reads a text that is trimmed and not empty. */
type TextReader<T = unknown> = (text: string) => T;

/** The columns that take what a workbook stores, rather than what it shows. */
const MEASURES = ["integer", "bigint", "double precision", "numeric", "timestamp", "interval"];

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
  // With no rows to settle it, the first style is taken.
  const plain: InputTable = {
    ...table,
    rows: [],
    dialect: { ...table.dialect, numberStyles: [".", ","] },
  };
  const readStored = MEASURES.includes(type.column!) && textReader(plain, column, field, choose);
  return (cell) => {
    if (cell instanceof StoredCell) {
      const { text, value } = cell.sound();
      if (readStored) return type.parse(readStored(value), field);
      cell = text;
    }
    if (isBlank(cell)) return blank;
    if (["number", "bigint"].includes(typeof cell) && type.column === "text") cell = String(cell);
    // The type's own refusal would quote the value.
    if (type.secret && typeof cell !== "string") refuse(msg("Expected text."));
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
      return piped(numberReader(table, column, spellInteger, notWhole), Number);
    case "bigint":
      return numberReader(
        table,
        column,
        spellBigInteger,
        () => msg("Expected a whole number with all its digits."),
      );
    case "double precision":
      return piped(numberReader(table, column, spellNumber, notNumber), Number);
    case "numeric":
      return numberReader(table, column, spellNumber, notNumber);
    case "date":
      return piped(momentReader(table, column), dayOf);
    case "timestamp":
      return piped(momentReader(table, column), (text) => momentOf(text, table.dialect.timeZone));
    case "time":
      return (text) => spellTime(text) ?? refuse(msg("Expected a time such as 14:30:00."));
    case "interval": {
      const seconds = numberReader(
        table,
        column,
        spellNumber,
        notLength,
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

function refuse(message: string): never {
  throw new InputError(message);
}

function readBoolean(text: string): boolean {
  const isOneOf = (...words: string[]): boolean => words.map(caseless).includes(caseless(text));
  if (/^(?:true|t|yes|y|on|x|-?[1-9]\d*(?:[.,]0+)?)$/i.test(text)) return true;
  if (/^(?:false|f|no|n|off|0(?:[.,]0+)?)$/i.test(text)) return false;
  if (isOneOf(msg("Yes"), msg("True"))) return true;
  return isOneOf(msg("No"), msg("False"))
    ? false
    : refuse(msg("Expected yes or no, true or false, 1 or 0."));
}

/** Each has the decimal mark, where only one will do. */
function notWhole(mark?: string): string {
  return mark
    ? msg('Expected a whole number, with "{mark}" as its decimal mark.', { mark })
    : msg("Expected a whole number.");
}

function notNumber(mark?: string): string {
  return mark
    ? msg('Expected a number, with "{mark}" as its decimal mark.', { mark })
    : msg("Expected a number.");
}

function notLength(mark?: string): string {
  return mark
    ? msg('Expected seconds or a length such as 1:30:00, with "{mark}" as its decimal mark.', {
      mark,
    })
    : msg("Expected seconds or a length such as 1:30:00.");
}

function numberReader(
  table: InputTable,
  column: number,
  spell: typeof spellNumber,
  complaint: typeof notNumber,
): TextReader<string> {
  const { numberStyles: styles, habits } = table.dialect;
  const style = styleOf(table, column, {
    styles,
    spell,
    usualFor: (text) => habits?.numberStyle(text),
    optionFor: (mark) => `--decimal ${mark === "," ? "comma" : "point"}`,
  });
  const mark = styles.length > 1 ? undefined : style === "," ? "," : ".";
  return (text) => spell(text, style) ?? refuse(complaint(mark));
}

/** Gives ISO text, with the offset if the cell has one. */
function momentReader(table: InputTable, column: number): TextReader<string> {
  const { dateOrders, yearsFrom, habits } = table.dialect;
  const inEnglish = habits ? monthTranslator(habits.language) : String;
  const spell = (text: string, order?: DateOrder, from = yearsFrom): string | undefined => {
    const { date, time, offset } = splitMoment(withLatinDigits(text));
    const day = time && spellDate(inEnglish(date), order, from);
    return day && `${day}T${time}${offset}`;
  };
  const order = styleOf(table, column, {
    styles: dateOrders,
    spell: (text, order) => spell(text, order)?.replace("T00:00:00", ""),
    usualFor: () => habits?.dateOrder,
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
    return refuse(
      dateOrders.length === 1
        ? msg("Expected a date that exists, such as 2020-12-31, or one in the order {order}.", {
          order,
        })
        : msg("Expected a date that exists, such as 2020-12-31."),
    );
  };
}

/** Spreadsheets add midnight to a date. Any other time would be lost. */
function dayOf(moment: string): string {
  return /T00:00:00(?:\.0+)?(?:$|[Z+-])/.test(moment)
    ? moment.slice(0, 10)
    : refuse(msg("Expected a date without a time."));
}
