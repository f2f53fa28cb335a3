// Web standards only, since the client runs this in browsers. A large file is never copied whole.
import { InputError } from "./errors.ts";

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const DIGITS = ascii("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const HEX_DIGITS = ascii("0123456789abcdef");
const [PADDING] = ascii("=");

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
  let count = 0;
  for (const digits of digitsIn(text)) count += digits.length;
  const bytes = new Uint8Array(Math.floor(count * 3 / 4));
  let to = 0;
  for (const digits of digitsIn(text)) to = copyCodes(atob(digits), bytes, to);
  return bytes;
}

function copyCodes(codes: string, bytes: Uint8Array, to: number): number {
  for (let at = 0; at < codes.length; at++) bytes[to + at] = codes.charCodeAt(at);
  return to + codes.length;
}

/** The digits alone, in pieces that can each be decoded. */
function* digitsIn(text: string | Uint8Array): Generator<string> {
  let rest = "";
  for (let at = 0; at < text.length; at += PIECE) {
    const piece = typeof text === "string"
      ? text.slice(at, at + PIECE)
      : new TextDecoder().decode(text.subarray(at, at + PIECE));
    rest += piece.replace(/\s+/g, "").replaceAll("-", "+").replaceAll("_", "/");
    // The padding is among the last four.
    const whole = Math.max(0, rest.length - 4) & ~3;
    yield checked(rest.slice(0, whole));
    rest = rest.slice(whole);
  }
  yield checked(rest.replace(/={1,2}$/, ""));
}

function checked(digits: string): string {
  if (/[^\w+/]/.test(digits) || digits.length % 4 === 1) {
    throw new InputError("The bytes are not valid base64.");
  }
  return digits;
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
