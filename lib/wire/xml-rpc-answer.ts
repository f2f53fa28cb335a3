import { type Dictionary, isDictionary } from "../values/collections.ts";
import { Decimal } from "../values/decimal.ts";
import { Temporal } from "../values/temporal.ts";
import { toWire } from "./json.ts";
import { base64Of } from "./long-bytes.ts";

export function encodeXmlResult(result: unknown): string {
  return response(`<params><param>${encodeXmlValue(result)}</param></params>`);
}

export function encodeXmlFault(faultCode: number, faultString: string): string {
  return response(`<fault>${encodeXmlValue({ faultCode, faultString })}</fault>`);
}

function response(content: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<methodResponse>${content}</methodResponse>\n`;
}

export function encodeXmlValue(value: unknown): string {
  return `<value>${typed(value)}</value>`;
}

function typed(value: unknown): string {
  if (value === null || value === undefined) return "<nil/>";
  if (typeof value === "string") return `<string>${escaped(value)}</string>`;
  if (typeof value === "number") return number(value);
  if (typeof value === "bigint") return integer(value);
  if (typeof value === "boolean") return `<boolean>${Number(value)}</boolean>`;
  if (typeof value !== "object") throw new TypeError(`A ${typeof value} has no wire form.`);
  if (Array.isArray(value)) {
    return `<array><data>${Array.from(value, encodeXmlValue).join("")}</data></array>`;
  }
  if (isDictionary(value)) return struct(value);
  if (value instanceof Decimal) return `<bigdecimal>${value}</bigdecimal>`;
  if (value instanceof Uint8Array) return `<base64>${base64Of(value)}</base64>`;
  if (value instanceof Temporal.PlainDateTime) {
    // Python's client fails on a fraction of a second, and proteus reads no tagged datetime.
    const text = value.toString({ smallestUnit: "second" }).replaceAll("-", "");
    return `<dateTime.iso8601>${text}</dateTime.iso8601>`;
  }
  return typed(toWire(value));
}

function number(value: number): string {
  // As in JSON, which has no infinity either.
  if (!Number.isFinite(value)) return "<nil/>";
  return Number.isSafeInteger(value) ? integer(value) : `<double>${value}</double>`;
}

function integer(value: number | bigint): string {
  const type = value >= -(2 ** 31) && value < 2 ** 31 ? "int" : "biginteger";
  return `<${type}>${value}</${type}>`;
}

function struct(dictionary: Dictionary): string {
  let members = "";
  for (const [name, value] of Object.entries(dictionary)) {
    if (value === undefined) continue;
    members += `<member><name>${escaped(name)}</name>${encodeXmlValue(value)}</member>`;
  }
  return `<struct>${members}</struct>`;
}

// A parser would turn a bare carriage return into a line feed.
const ESCAPES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", "\r": "&#13;" };
const UNSAFE = /[<>&]|[^\t\n -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/**
 * XML 1.0 cannot carry most control characters, not even as references. They become U+FFFD, which
 * shows the loss, so that one odd record does not make a whole list unreadable.
 */
function escaped(text: string): string {
  return text.replace(UNSAFE, (character) => ESCAPES[character] ?? "\uFFFD");
}
