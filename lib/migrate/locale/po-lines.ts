// The library neither says on which line an entry stands nor minds a broken one, so this does both.
import { InputError } from "../../values/errors.ts";

/** The lines of one entry, with the comments above it. */
export interface Block {
  readonly text: string;
  /** The line of each of its keywords, in their order. */
  readonly lines: ReadonlyMap<string, number>;
}

const STATEMENT = /^(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?\s*(".*)$/s;
const STRINGS = /^("([^"\\]|\\.)*"\s*)+$/s;

export function lineError(line: number, problem: string): InputError {
  return new InputError(`Line ${line}: ${problem}`);
}

/** Cuts a catalogue into its entries, and refuses the first line that is out of place. */
export function blocksOf(text: string): Block[] {
  const blocks: { text: string; lines: Map<string, number>; isObsolete: boolean }[] = [];
  let [comments, last, lastLine] = ["", "", 0];
  for (const [at, line] of text.split("\n").map((line) => line.trim()).entries()) {
    const statement = line.replace(/^#~(?!\|)\s*/, "");
    if (statement.startsWith("#")) comments += `${line}\n`;
    if (statement.startsWith("#") || !statement) continue;
    const keyword = keywordOf(statement, at + 1);
    const isObsolete = statement !== line;
    const expected = keywordsAfter(last);
    if (keyword ? !expected.includes(keyword) : !last || comments) {
      throw lineError(at + 1, `Expected ${expected.join(" or ")} here.`);
    }
    if (keyword === "msgctxt" || keyword === "msgid" && last !== "msgctxt") {
      blocks.push({ text: "", lines: new Map(), isObsolete });
    }
    const block = blocks.at(-1)!;
    if (block.isObsolete !== isObsolete) {
      throw lineError(at + 1, "Begin all lines of an entry with #~, or none.");
    }
    block.text += `${comments}${line}\n`;
    comments = "";
    if (keyword) block.lines.set(last = keyword, lastLine = at + 1);
  }
  const expected = keywordsAfter(last);
  if (expected.includes("msgctxt")) return blocks;
  throw lineError(lastLine, `The file ends before this entry's ${expected[0]}.`);
}

/** None for a line that continues the text above it. */
function keywordOf(statement: string, line: number): string | undefined {
  const [, keyword, strings] = STATEMENT.exec(statement) ?? [];
  if (!strings) {
    throw lineError(
      line,
      'Expected msgid "…", msgstr "…", a text in straight quotes or a # comment.',
    );
  }
  if (!STRINGS.test(strings)) {
    throw lineError(line, 'End the text with a quote, and write a quote within it as \\".');
  }
  const stray = strings.match(/\\./gs)?.find((escape) => !/[ntr"'\\]$/.test(escape));
  if (stray) throw lineError(line, `${stray} is not known. Write a backslash as \\\\.`);
  return keyword;
}

function keywordsAfter(keyword: string): string[] {
  if (keyword === "msgctxt") return ["msgid"];
  if (keyword === "msgid") return ["msgstr", "msgid_plural"];
  if (keyword === "msgid_plural") return ["msgstr[0]"];
  const form = /\d+/.exec(keyword);
  return [...form ? [`msgstr[${Number(form[0]) + 1}]`] : [], "msgid", "msgctxt"];
}
