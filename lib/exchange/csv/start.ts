import type { Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import type { Language } from "../../values/language.ts";
import { type Candidate, headerAmong, MOST_LINES_ABOVE } from "../sheet/header.ts";
import { LINE_END, parseRecords } from "./records.ts";

interface Line {
  readonly text: string;
  readonly line: number;
  /** Its position in the file's text. */
  readonly offset: number;
}

/** Where a file's table starts, and what divides its cells. */
interface Start extends Line, Candidate {
  readonly delimiter: string;
}

const DELIMITERS = [",", ";", "\t", "|"];
const EXCEL_HINT = /^"?sep=(.)"?[,;\t]*$/i;

/** The start of a file that has a header. The delimiter is the one that makes the best header. */
export function findHeader(
  model: Model,
  languages: readonly Language[],
  text: string,
  delimiter?: string,
): Start {
  const { lines, delimiters } = opening(text, delimiter);
  const candidates = lines.flatMap((line, skipped) =>
    delimiters.map((delimiter) => ({ ...line, delimiter, skipped }))
  );
  const best = headerAmong(
    model,
    languages,
    candidates,
    ({ text, delimiter }) => cellsOf(text, delimiter),
  );
  if (best) return best;
  throw new InputError(
    `Line ${lines[0].line}, value ${shown(lines[0].text)}: Neither this line nor one below it ` +
      `names a field of "${titleOf(model)}". Give --fields if the file has no header, ` +
      "or --delimiter if its cells are divided by something unusual.",
  );
}

/** The start of a file that has no header, and rows of `width` cells. */
export function findFirstRow(width: number, text: string, delimiter?: string): Start {
  const { lines: [first], delimiters } = opening(text, delimiter);
  const fitting = delimiters.filter((each) => cellsOf(first.text, each).length >= width);
  if (fitting.length === 1 || width === 1 || delimiters.length === 1) {
    return { ...first, delimiter: fitting[0] ?? delimiters[0], skipped: 0 };
  }
  throw new InputError(
    `Line ${first.line}, value ${shown(first.text)}: It is not clear what divides this into ` +
      `${width} cells. Give --delimiter.`,
  );
}

/** The first lines that hold text, and the delimiters that they may have. */
function opening(text: string, delimiter?: string): { lines: Line[]; delimiters: string[] } {
  const lines: Line[] = [];
  const ends = text.matchAll(LINE_END);
  for (let line = 1, offset = 0; offset < text.length && lines.length <= MOST_LINES_ABOVE; line++) {
    const end = ends.next().value;
    const content = text.slice(offset, end?.index);
    if (/[^\s,;|"]/.test(content)) lines.push({ text: content, line, offset });
    offset = end ? end.index + end[0].length : text.length;
  }
  const hinted = EXCEL_HINT.exec(lines[0]?.text ?? "")?.[1];
  if (hinted) lines.shift();
  if (!lines.length) throw new InputError("The file is empty.");
  const given = delimiter ?? hinted;
  return { lines, delimiters: given ? [given] : DELIMITERS };
}

/** A title, or a line under the wrong delimiter, need not be CSV. */
function cellsOf(line: string, delimiter: string): string[] {
  for (const text of [line, `${line}"`]) {
    try {
      return parseRecords(text, delimiter)[0]?.cells ?? [];
    } catch (error) {
      // A cell may go on in the next line, so its quote is closed for the second try.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return [];
}
