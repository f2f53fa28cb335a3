import { Buffer } from "node:buffer";
import { isArchive } from "./archive.ts";

/** The one file of an HTML template. */
export const PAGE = "page.html";

const USUAL_TAG =
  /<(!doctype html|html|body|div|span|p|a|b|i|em|strong|br|img|pre|table|[uod]l|h[1-6]|section|article|py:\w+)[\s/>]/i;

export function isHtml(bytes: Uint8Array): boolean {
  if (isArchive(bytes) || bytes.includes(0)) return false;
  const text = new TextDecoder().decode(bytes);
  return !/<office:document\s/.test(text) && USUAL_TAG.test(text);
}

/** A saved page has no header to name its encoding. Where that matters, a byte-order mark does. */
export function withEncodingMark(page: Uint8Array): Uint8Array {
  const start = new TextDecoder().decode(page.subarray(0, 1024));
  const isClear = /<meta [^>]*charset="?utf-8/i.test(start) || page.every((byte) => byte < 0x80);
  return isClear ? page : Buffer.concat([Buffer.from("\ufeff"), page]);
}
