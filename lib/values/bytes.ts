// Web standards only, since the client runs this in browsers. A large file is never copied whole.
import { InputError } from "./errors.ts";

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const DIGITS = ascii("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const HEX_DIGITS = ascii("0123456789abcdef");
const [PADDING] = ascii("=");

const [INVALID, SPACE] = [-1, -2];
/** What each byte stands for. */
const WORTH = new Int8Array(256).fill(INVALID);
DIGITS.forEach((digit, worth) => WORTH[digit] = worth);
ascii("-_").forEach((digit, at) => WORTH[digit] = 62 + at);
ascii(" \t\n\v\f\r").forEach((space) => WORTH[space] = SPACE);

const PIECE = 2 ** 15;

/** Base64, as the bytes of its characters. */
export function base64Digits(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const digits = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  for (let from = 0, to = 0; from < bytes.length; from += 3) {
    // Past the end, a byte counts as 0.
    const group = bytes[from] << 16 | bytes[from + 1] << 8 | bytes[from + 2];
    digits[to++] = DIGITS[group >> 18];
    digits[to++] = DIGITS[group >> 12 & 63];
    digits[to++] = DIGITS[group >> 6 & 63];
    digits[to++] = DIGITS[group & 63];
  }
  return digits.fill(PADDING, Math.ceil(bytes.length * 4 / 3));
}

export function toBase64(bytes: Uint8Array): string {
  return spelled(base64Digits(bytes));
}

function spelled(digits: Uint8Array<ArrayBuffer>): string {
  const text = new TextDecoder().decode(digits);
  digits.buffer.transfer?.(0);
  return text;
}

/** Takes both alphabets, with or without padding, and skips white space. */
export function fromBase64(text: string | Uint8Array): Uint8Array {
  const reader = new Base64Reader();
  for (const piece of codesOf(text)) reader.count(piece);
  if (reader.digits % 4 === 1) throw notBase64();
  const bytes = new Uint8Array(Math.floor(reader.digits * 3 / 4));
  for (const piece of codesOf(text)) reader.decode(piece, bytes);
  return bytes;
}

function* codesOf(text: string | Uint8Array): Generator<Uint8Array> {
  if (typeof text !== "string") return yield* piecesOf(text, PIECE);
  const [encoder, room] = [new TextEncoder(), new Uint8Array(3 * Math.min(text.length, PIECE))];
  for (let at = 0; at < text.length; at += PIECE) {
    yield room.subarray(0, encoder.encodeInto(text.slice(at, at + PIECE), room).written);
  }
}

/** Goes through the text twice, so that the bytes need be made only once. */
class Base64Reader {
  digits = 0;
  #padding = 0;
  #group = 0;
  #bits = 0;
  #length = 0;

  count(codes: Uint8Array): void {
    for (let at = 0; at < codes.length; at++) {
      const worth = WORTH[codes[at]];
      if (worth >= 0 && !this.#padding) this.digits++;
      else if (worth !== SPACE && (codes[at] !== PADDING || ++this.#padding > 2)) throw notBase64();
    }
  }

  decode(codes: Uint8Array, bytes: Uint8Array): void {
    let group = this.#group, bits = this.#bits, length = this.#length;
    for (let at = 0; at < codes.length; at++) {
      const worth = WORTH[codes[at]];
      if (worth < 0) continue;
      group = (group << 6 | worth) & 0xffff;
      if ((bits += 6) >= 8) bytes[length++] = group >> (bits -= 8);
    }
    [this.#group, this.#bits, this.#length] = [group, bits, length];
  }
}

function notBase64(): InputError {
  return new InputError("The bytes are not valid base64.");
}

export function toHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(bytes.length * 2);
  for (let at = 0; at < bytes.length; at++) {
    digits[2 * at] = HEX_DIGITS[bytes[at] >> 4];
    digits[2 * at + 1] = HEX_DIGITS[bytes[at] & 15];
  }
  return spelled(digits);
}

/** Views of so many bytes each. */
export function* piecesOf(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && left.every((byte, at) => byte === right[at]);
}
