import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";

const MARKS: [encoding: string, ...bytes: number[]][] = [
  ["utf-8", 0xef, 0xbb, 0xbf],
  ["utf-16le", 0xff, 0xfe],
  ["utf-16be", 0xfe, 0xff],
];

// A zip archive, as .xlsx and .ods are, and the older .xls.
const WORKBOOKS = [[0x50, 0x4b, 3, 4], [0xd0, 0xcf, 0x11, 0xe0]];

const WESTERN = "windows-1252";

const UTF8_AS_WESTERN = /[ÂÃ][\xa0-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]|â€/;

/** What Western text does not hold, but another code page does when it is read as Windows-1252. */
const NOT_WESTERN = new RegExp(
  [
    "[\\x80-\\x9f]",
    "[À-ÿ]{4}",
    UTF8_AS_WESTERN.source,
    "[a-z][À-ÖØ-ÞŠŒŽŸ]",
    "\\p{L}[‚ƒ„†‡ˆ‰‹›˜¡-¬¯±-³¶¸¹¼-¿]\\p{L}",
    "[a-z][‚ƒ†‡ˆ]",
  ].join("|"),
  "u",
);

const NEITHER = "The file is not UTF-8, and this does not look like Windows-1252.";

interface Decoded {
  readonly text: string;
  /** What the user must be told, if the encoding was guessed. */
  readonly notice?: string;
}

/** What a file's bytes may be. */
export interface Guess {
  /** The likeliest, if any makes text of them. */
  readonly encoding?: string;
  /** Whether the bytes speak clearly against the encoding that was presumed. */
  readonly refutes: boolean;
  /** Whether they speak clearly against every other. */
  readonly isSure: boolean;
}

/** Tells code pages apart. Its library is too large for an edge function, so only commands have it. */
export type Guesser = (bytes: Uint8Array, presumed: string) => Promise<Partial<Guess>>;

/** A file's text. Without an encoding it takes the file's mark, else UTF-8, else a code page. */
export async function decodeFile(
  bytes: Uint8Array,
  encoding?: string,
  guess?: Guesser,
): Promise<Decoded> {
  const startsWith = (start: number[]): boolean => start.every((byte, at) => bytes[at] === byte);
  if (WORKBOOKS.some(startsWith)) throw new InputError("This is a workbook. Save it as CSV.");
  const known = MARKS.find(([, ...mark]) => startsWith(mark))?.[0] ?? encoding ?? utf16Of(bytes);
  const text = known ? decodeAs(bytes, known) : tryDecoding(bytes, "utf-8");
  return text === undefined ? await inCodePage(bytes, guess) : { text: bareText(text) };
}

function bareText(text: string): string {
  // DOS ended a file with Ctrl-Z, and a program that adds a mark may not see that there is one.
  const bare = text.replace(/^\ufeff+/, "").replace(/\cZ$/, "");
  const nul = bare.indexOf("\0");
  if (nul >= 0) {
    throw refusal(bare, nul, "It holds a NUL character, so it is not text in UTF-8 or UTF-16.");
  }
  return bare;
}

function tryDecoding(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`--encoding: ${shown(encoding)} is not known. Try utf-8 or windows-1250.`);
  }
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  const text = tryDecoding(bytes, encoding);
  if (text !== undefined) return text;
  const lossy = new TextDecoder(encoding).decode(bytes);
  throw refusal(lossy, lossy.indexOf("\ufffd"), `It is not valid ${encoding}.`);
}

/** Delimiters and line ends are ASCII, so in UTF-16 every other one of their bytes is zero. */
function utf16Of(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  const start = bytes.subarray(0, 1000);
  start.forEach((byte, at) => zeros[at % 2] += byte ? 0 : 1);
  if (Math.max(...zeros) <= start.length / 20) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Windows-1252, unless the bytes speak against it. Then they must speak for one other. */
async function inCodePage(bytes: Uint8Array, guess?: Guesser): Promise<Decoded> {
  const readAs = (encoding: string): string => bareText(decodeAs(bytes, encoding));
  const western = readAs(WESTERN);
  const odd = western.search(NOT_WESTERN);
  if (odd >= 0) refuseMixture(bytes, western);
  const { encoding = WESTERN, refutes, isSure } = await guess?.(bytes, WESTERN) ?? {};
  const isWestern = odd < 0 && !refutes;
  if (!isWestern && encoding === WESTERN) throw refusal(western, odd, NEITHER);
  if (isWestern ? encoding === WESTERN : isSure) {
    const text = readAs(encoding);
    return { text, notice: `${assumption(encoding, text)} If that is wrong, give --encoding.` };
  }
  const guessed = new TextDecoder(encoding).decode(bytes);
  const at = firstDifference(western, guessed);
  const offer = `If it should be ${cellAt(guessed, at)}, give --encoding ${encoding}.`;
  if (isWestern) return { text: western, notice: `${assumption(WESTERN, western, at)} ${offer}` };
  throw new InputError(
    `Line ${lineAt(western, at)}, value ${cellAt(western, at)}: ${NEITHER} ${offer} ` +
      "Else name the file's encoding with that option, or save it as UTF-8.",
  );
}

function refuseMixture(bytes: Uint8Array, western: string): void {
  // Other code pages have such pairs too, but between many more bytes that are no UTF-8.
  const lossy = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp): number => lossy.match(pattern)?.length ?? 0;
  if (UTF8_AS_WESTERN.test(western) && count(/[\xa0-\u20ff]/g) >= count(/\ufffd/g)) {
    throw refusal(lossy, lossy.indexOf("\ufffd"), "The file mixes UTF-8 with another encoding.");
  }
}

function firstDifference(left: string, right: string): number {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  return at;
}

function assumption(encoding: string, text: string, at = text.search(/\P{ASCII}/u)): string {
  return `The file is not UTF-8. It is read as ${encoding}, ` +
    `so line ${lineAt(text, at)} has ${cellAt(text, at)}.`;
}

function refusal(text: string, position: number, cause: string): InputError {
  return new InputError(
    `Line ${lineAt(text, position)}, value ${cellAt(text, position)}: ${cause} ` +
      "Name the file's encoding with --encoding, such as windows-1250, windows-1252 or macintosh.",
  );
}

function lineAt(text: string, position: number): number {
  return text.slice(0, position).split(/\r\n|\n|\r/).length;
}

function cellAt(text: string, position: number): string {
  const before = /[^,;\t"\r\n]*$/.exec(text.slice(0, position).slice(-30))![0];
  const after = /^[^,;\t"\r\n]*/.exec(text.slice(position, position + 30))![0];
  return shown(before + after);
}
