import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { XmlCursor } from "./xml-cursor.ts";

interface XmlCall {
  readonly method: string;
  /** As JSON-RPC would have sent them, so that `fromWire` checks both tongues alike. */
  readonly params: unknown[];
}

export function parseXmlCall(text: string): XmlCall {
  const xml = new XmlCursor(text);
  const call = xml.element("methodCall", () => ({
    method: xml.element("methodName", () => xml.text().trim()),
    params: xml.nextName() === undefined ? [] : xml.element("params", () => readParams(xml)),
  }));
  xml.requireEnd();
  return call;
}

function readParams(xml: XmlCursor): unknown[] {
  return xml.elements("param", () => xml.element("value", () => readValue(xml, 1)));
}

function readValue(xml: XmlCursor, depth: number): unknown {
  const bare = xml.text();
  const type = xml.nextName();
  if (type === undefined) return bare;
  if (bare.trim()) throw xml.malformed("A value holds either text or a tag, not both");
  return xml.element(type, () => readTyped(xml, type, depth));
}

function readTyped(xml: XmlCursor, type: string, depth: number): unknown {
  if (type === "string") return xml.text();
  if (type !== "array" && type !== "struct") return readScalar(xml, type);
  checkLimit("XML nesting", depth);
  const item = (): unknown => readValue(xml, depth + 1);
  if (type === "array") return xml.element("data", () => xml.elements("value", item));
  const member = (): [string, unknown] => [
    xml.element("name", () => xml.text()),
    xml.element("value", item),
  ];
  return Object.fromEntries(xml.elements("member", member));
}

interface Scalar {
  readonly expected: string;
  readonly pattern: RegExp;
  read(parts: RegExpExecArray): unknown;
}

const INTEGER: Scalar = {
  expected: "an integer",
  pattern: /^[+-]?\d+$/,
  // What a double would round stays exact as a Decimal.
  read: ([digits]) => Number.isSafeInteger(Number(digits)) ? Number(digits) : decimal(digits),
};

const DOUBLE: Scalar = {
  expected: "a finite number",
  pattern: /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  read: ([digits]) => Number(digits),
};

const DATETIME: Scalar = {
  expected: "a time in UTC, such as 20261231T23:59:00",
  pattern: /^(\d{4})-?(\d\d)-?(\d\d)T(\d\d):?(\d\d):?(\d\d)(?:\.(\d{1,6})\d*)?(?:Z|\+00:?00)?$/,
  read(parts) {
    const [year, month, day, hour, minute, second] = parts.slice(1, 7).map(Number);
    const microsecond = Number((parts[7] ?? "").padEnd(6, "0"));
    return { __class__: "datetime", year, month, day, hour, minute, second, microsecond };
  },
};

const SCALARS = new Map<string, Scalar>([
  ["nil", { expected: "nothing", pattern: /^$/, read: () => null }],
  ["boolean", { expected: "0 or 1", pattern: /^[01]$/, read: ([digit]) => digit === "1" }],
  ...["int", "i1", "i2", "i4", "i8", "biginteger"].map((type) => [type, INTEGER] as const),
  ["double", DOUBLE],
  ["float", DOUBLE],
  ["bigdecimal", { ...DOUBLE, read: ([digits]) => decimal(digits) }],
  ["dateTime.iso8601", DATETIME],
  ["base64", {
    expected: "base64",
    pattern: /^[\w+/=\s-]*$/,
    read: ([base64]) => ({ __class__: "bytes", base64 }),
  }],
]);

function decimal(digits: string): unknown {
  return { __class__: "Decimal", decimal: digits };
}

function readScalar(xml: XmlCursor, type: string): unknown {
  const scalar = SCALARS.get(type);
  if (!scalar) throw xml.malformed(`${shown(type)} is no type of XML-RPC`);
  const text = xml.text().trim();
  const parts = scalar.pattern.exec(text);
  if (!parts) throw xml.malformed(`Expected ${scalar.expected} in <${type}>, got ${shown(text)}`);
  return scalar.read(parts);
}
