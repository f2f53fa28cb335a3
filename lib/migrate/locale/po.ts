// Import this file only on demand: no server needs its library.
// @ts-types="@types/gettext-parser"
import { type GetTextTranslation, type GetTextTranslationRecord, po } from "gettext-parser";
import { groupBy, mapValues } from "../../values/collections.ts";
import { placeholderProblem } from "../../values/words.ts";
import { type Declaring, decodeText } from "../data/decode.ts";
import { type Block, blocksOf, lineError } from "./po-lines.ts";

export type Entry = GetTextTranslation;

/** A `.po` file. */
export interface Catalogue {
  readonly headers: Readonly<Record<string, string>>;
  /** What stands above the headers. */
  readonly comments?: Entry["comments"];
  readonly entries: readonly Entry[];
}

const PO: Declaring = {
  // CHARSET is what gettext's templates say until somebody fills it in.
  nameIn: (text) => /^\s*"Content-Type:.*charset=(?!CHARSET)([\w.:-]+)/im.exec(text)?.[1],
  utf8: "charset=UTF-8",
  place: "the header's Content-Type",
};

/** An entry's translation and its plurals. None if one of them is missing, or if it is fuzzy. */
export function formsOf({ msgstr, comments, obsolete }: Entry): readonly string[] {
  const isUsable = !obsolete && !flagsOf({ comments }).includes("fuzzy");
  return isUsable && msgstr.every((form) => form.trim()) ? msgstr : [];
}

export function flagsOf({ comments }: Pick<Entry, "comments">): string[] {
  return comments?.flag?.match(/[^\s,]+/g) ?? [];
}

/** What tells an entry from the others of its catalogue. */
export function keyOf({ msgctxt = "", msgid }: Pick<Entry, "msgctxt" | "msgid">): string {
  return `${msgid}\0${msgctxt}`;
}

/** Whatever is wrong with the file is an input error that names the line. */
export function readCatalogue(bytes: Uint8Array): Catalogue {
  // DOS ended a file with Ctrl-Z.
  const read = blocksOf(decodeText(bytes, PO).replace(/\cZ\s*$/, "")).map(readBlock);
  const header = read.find(({ headers }) => headers);
  const texts = read.filter(({ entry }) => entry.msgid);
  texts.forEach(checkText);
  return {
    headers: header?.headers ?? {},
    comments: header?.entry.comments,
    entries: [...groupBy(texts, ({ entry }) => keyOf(entry)).values()].map(oneOf),
  };
}

interface Read extends Pick<Block, "lines"> {
  readonly entry: Entry;
  readonly headers?: Catalogue["headers"];
}

function readBlock({ text, lines }: Block): Read {
  const { headers, translations, obsolete } = po.parse(text);
  const [entry] = Object.values(obsolete ?? translations).flatMap((each) => Object.values(each));
  return { lines, headers, entry: { ...entry, obsolete: Boolean(obsolete) } };
}

function checkText({ entry, lines }: Read): void {
  const { msgctxt, msgid, msgid_plural, msgstr } = entry;
  if ([msgctxt, msgid, msgid_plural, ...msgstr].join().includes("\0")) {
    throw lineError(lines.get("msgid")!, "The entry holds a NUL character. Remove it.");
  }
  for (const [at, form] of formsOf(entry).entries()) {
    const problem = placeholderProblem(msgid, msgid_plural, [form]);
    if (problem) throw lineError(lines.get("msgstr") ?? lines.get(`msgstr[${at}]`)!, problem);
  }
}

/** Of the entries for one text, that which has the most to say. Two translations must agree. */
function oneOf(twins: readonly Read[]): Entry {
  const [first, ...others] = twins.filter(({ entry }) => formsOf(entry).length);
  const rival = others.find(({ entry }) =>
    entry.msgstr.join("\0") !== first.entry.msgstr.join("\0")
  );
  if (rival) {
    throw lineError(
      rival.lines.get("msgid")!,
      `Line ${first.lines.get("msgid")} translates this text in another way. Remove one of them.`,
    );
  }
  const worth = ({ entry }: Read): number =>
    2 * Number(entry.msgstr.some(Boolean)) + Number(!entry.obsolete);
  return (first ?? twins.toSorted((left, right) => worth(right) - worth(left))[0]).entry;
}

/** In UTF-8, sorted, and with no line folded, so that a changed text is a changed line. */
export function writeCatalogue({ headers, comments, entries }: Catalogue): Uint8Array {
  const header = { msgid: "", msgstr: [], comments };
  return po.compile({
    charset: "utf-8",
    headers: { ...headers, "Content-Type": "text/plain; charset=UTF-8" },
    translations: byContext([header, ...entries.filter(({ obsolete }) => !obsolete)]),
    obsolete: byContext(entries.filter(({ obsolete }) => obsolete)),
  }, { foldLength: 0, sort: (left, right) => keyOf(left) < keyOf(right) ? -1 : 1 });
}

function byContext(entries: readonly Entry[]): GetTextTranslationRecord {
  return mapValues(
    Object.fromEntries(groupBy(entries, ({ msgctxt = "" }) => msgctxt)),
    (group) => Object.fromEntries(group.map((entry) => [entry.msgid, entry])),
  );
}
