// Bytes that are not Unicode do not say what they are. A detector ranks the readings by how much
// they resemble a language, but on a few names it errs, so its favourite needs a clear lead.
import { detectAll } from "jschardet";
import { Buffer, isUtf8 } from "node:buffer";
import { distinct } from "../../values/collections.ts";
import type { Guess } from "./decode.ts";

interface Reading {
  readonly encoding: string;
  readonly text: string;
  readonly score: number;
}

/** What spreadsheets save on Windows, by the names that `TextDecoder` knows. */
const USUAL = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874].map((page) => `windows-${page}`),
  ...["gb18030", "big5", "shift_jis", "euc-kr"],
];

/** Proposed, but never taken: Greek or Russian in capitals looks just like KOI8-R, for one. */
const RARE = ["iso-8859-2", "koi8-r", "ibm866", "euc-jp", "macintosh"];

/** Where the detector has another name, for the same code page or for Microsoft's wider one. */
const DETECTOR_NAMES: Record<string, string> = {
  "windows-874": "cp874",
  "shift_jis": "cp932",
  "euc-kr": "cp949",
  "macintosh": "macroman",
};

const MOST_LINES = 1_000;

/** Below it, the text resembles no language, however far it leads. */
const LEAST_SCORE = 0.025;

const NO_TEXT = /[\x80-\x9f\p{Co}\ufffd]/u;
const OTHER_SCRIPT = /[^\P{L}\p{sc=Latin}\p{sc=Common}]/u;
const WORD_OF_OTHER_SCRIPT = /(?<!\p{L})(?:[^\P{L}\p{sc=Latin}]\p{M}*){2,}(?!\p{L})/u;

export function guessCodePage(bytes: Uint8Array, presumed: string): Guess {
  const lines = tellingLines(bytes);
  const readings = readingsOf(Buffer.from(`${lines.join("\n")}\n`, "latin1"));
  const [best] = readings;
  if (!best) return { refutes: false, isSure: false };
  const usual = readings.filter(({ encoding }) => USUAL.includes(encoding));
  const accused = readings.find(({ encoding }) => encoding === presumed);
  // In the code pages of East Asia, a short line is often valid UTF-8 by chance.
  const isMixed = best.encoding.startsWith("windows") &&
    lines.some((line) => isUtf8(Buffer.from(line, "latin1")));
  return {
    encoding: best.encoding,
    refutes: accused !== undefined && usual.some((reading) => outdoes(reading, accused)),
    isSure: best === usual[0] && best.score >= LEAST_SCORE && !isMixed &&
      readings.every((rival) => rival.text === best.text || outdoes(best, rival)),
  };
}

/** Enough of the lines that are not plain ASCII, which may come late in a long file. */
function tellingLines(bytes: Uint8Array): string[] {
  const lines = Buffer.from(bytes).toString("latin1").split(/[\r\n]+/);
  return distinct(lines.filter((line) => /[\x80-\xff]/.test(line))).slice(0, MOST_LINES);
}

/** The likeliest first. Code pages that make the same text of the bytes share the best score. */
function readingsOf(sample: Uint8Array): Reading[] {
  const encodings = [...USUAL, ...RARE];
  const names = encodings.map((encoding) => DETECTOR_NAMES[encoding] ?? encoding);
  const ranked = detectAll(sample, { minimumThreshold: 0, detectEncodings: names });
  const texts = encodings.map((encoding) => new TextDecoder(encoding).decode(sample));
  const scoreOf = (text: string): number =>
    ranked.find(({ encoding }) => texts[names.indexOf(encoding?.toLowerCase() ?? "")] === text)
      ?.confidence ?? 0;
  return encodings
    .map((encoding, at) => ({ encoding, text: texts[at], score: scoreOf(texts[at]) }))
    .filter(({ text }) => isCredible(text))
    .sort((left, right) => right.score - left.score);
}

/** Another script comes in words. A stray letter of it is a misread accent. */
function isCredible(text: string): boolean {
  return !NO_TEXT.test(text) && (!OTHER_SCRIPT.test(text) || WORD_OF_OTHER_SCRIPT.test(text));
}

/** The fewer the letters in which two readings differ, the less a lead proves. */
function outdoes(best: Reading, rival: Reading): boolean {
  const shared = new Set(rival.text);
  const differences = distinct(best.text).filter((letter) => !shared.has(letter)).length;
  return differences > 1 && best.score > rival.score * (differences > 2 ? 1.6 : 2);
}
