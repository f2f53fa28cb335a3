import { Buffer } from "node:buffer";
import { InputError } from "../../values/errors.ts";
import { shown, unexpected } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";

export interface Encoder {
  readonly charset: string;
  encode(text: string): Uint8Array;
}

/** UTF-8, UTF-16, or a code page of one byte for each character. `utf-8-sig` starts with a mark. */
export function encoderOf(name: string): Encoder {
  const label = name.toLowerCase().replaceAll("_", "-").replace("latin-", "latin");
  if (label === "utf-8-sig") {
    return { charset: "utf-8", encode: (text) => Buffer.from(`\ufeff${text}`) };
  }
  const charset = charsetOf(label);
  if (charset === "utf-8") return { charset, encode: (text) => Buffer.from(text) };
  if (charset === "utf-16le") {
    return { charset: "utf-16", encode: (text) => Buffer.from(`\ufeff${text}`, "utf16le") };
  }
  if (!/^(?:windows|iso-8859|koi8|macintosh|ibm)/.test(charset)) {
    throw unexpected("an encoding such as utf-8 or windows-1252", name);
  }
  const page = new TextDecoder(charset).decode(Uint8Array.from({ length: 256 }, (_, at) => at));
  const bytes = new Map([...page].map((character, byte) => [character, byte]));
  bytes.delete("\ufffd");
  const byteOf = (character: string): number => {
    const byte = bytes.get(character);
    if (byte !== undefined) return byte;
    const about = { encoding: charset, character: shown(character) };
    throw new InputError(msg("The encoding {encoding} has no {character}.", about));
  };
  return { charset, encode: (text) => Uint8Array.from(text.normalize(), byteOf) };
}

function charsetOf(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return "";
  }
}
