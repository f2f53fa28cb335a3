import { Buffer } from "node:buffer";
import { InputError } from "../../values/errors.ts";

/** How a kind of text file names its own encoding. */
export interface Declaring {
  /** The name that a file gives, when it is read as single bytes. */
  nameIn(text: string): string | undefined;
  /** For messages: how to declare UTF-8, and where any name goes. */
  readonly utf8: string;
  readonly place: string;
}

/** How a file may begin, as hexadecimal digits: with a byte-order mark, or with a wide character. */
const BEGINNINGS: readonly (readonly [RegExp, string])[] = [
  [/^(fffe0000|0000feff|..000000|000000..)/, "utf-32"],
  [/^efbbbf/, "utf-8"],
  [/^(fffe|..00)/, "utf-16le"],
  [/^(feff|00..)/, "utf-16be"],
];

/** The text of a module's file however it was saved, with line feeds. */
export function decodeText(bytes: Uint8Array, declaring: Declaring): string {
  const head = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  const marked = BEGINNINGS.find(([pattern]) => pattern.test(head))?.[1];
  const text = decoded(bytes, marked ?? declaredEncoding(bytes, declaring), declaring);
  return text.replace(/\r\n?/g, "\n");
}

function declaredEncoding(bytes: Uint8Array, { nameIn, utf8 }: Declaring): string {
  const name = nameIn(Buffer.from(bytes).toString("latin1"));
  // A declaration that could be read as single bytes is not in UTF-16, whatever it says.
  if (!name || /^(utf-?(8|16)|(us-)?ascii)/i.test(name)) return "utf-8";
  // Other encodings make valid UTF-8 only by rare chance: an editor has saved the file anew.
  if (bytes.some((byte) => byte > 127) && !new TextDecoder().decode(bytes).includes("\ufffd")) {
    throw new InputError(`It declares ${name}, but is saved as UTF-8. Declare ${utf8}.`);
  }
  return name;
}

function decoded(bytes: Uint8Array, encoding: string, { place }: Declaring): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError) {
      throw new InputError(`The encoding ${encoding} is not supported. Save it as UTF-8.`);
    }
    const [before] = new TextDecoder(encoding).decode(bytes).split("\ufffd");
    throw new InputError(
      `Line ${before.split(/\r\n?|\n/).length} is not valid ${encoding.toUpperCase()}. ` +
        `Save the file as UTF-8, or name its encoding in ${place}.`,
    );
  }
}
