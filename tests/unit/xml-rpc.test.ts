import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "../tools/fast-check.ts";
import { Decimal, Temporal } from "littoral";
import { isDictionary } from "../../lib/values/collections.ts";
import { encodeXmlValue } from "../../lib/wire/xml-rpc-answer.ts";
import { parseXml } from "../../lib/wire/xml-document.ts";
import { openXml } from "../../routes/xml-rpc.ts";
import * as some from "../support/arbitraries.ts";
import { same } from "../support/same.ts";

const callWith = (value) =>
  `<methodCall><methodName>m</methodName><params><param>${value}</param></params></methodCall>`;
const open = (body, headers = {}) => openXml(Buffer.from(body), new Headers(headers));
const read = (content) => open(callWith(`<value>${content}</value>`)).params()[0];
const member = (name, content) => `<member><name>${name}</name><value>${content}</value></member>`;
const tagged = (name, parts) =>
  encodeXmlValue({ __class__: name, ...parts }).replace(/^<value>|<\/value>$/g, "");
const nested = (depth) =>
  "<array><data><value>".repeat(depth) + "</value></data></array>".repeat(depth);
const moment = (text) => Temporal.PlainDateTime.from(text);

/** A value less what XML-RPC cannot carry. */
function carried(value) {
  if (typeof value === "string") {
    const isLost = (each) =>
      each < " " && !"\t\n\r".includes(each) || "\uFFFE\uFFFF".includes(each);
    return [...value].map((each) => isLost(each) ? "\uFFFD" : each).join("");
  }
  if (value instanceof Temporal.PlainDateTime) {
    return value.with({ millisecond: 0, microsecond: 0 });
  }
  if (Array.isArray(value)) return value.map(carried);
  return isDictionary(value) ? Object.fromEntries(Object.entries(value).map(carried)) : value;
}

const markup = fc.string({
  unit: fc.constantFrom(
    ..."<>&\"' \t\r\n\x01\x85\u2028\uFFFF😀",
    "]]>",
    "&amp;",
    "<!--",
    "<![CDATA[",
  ),
});

Deno.test("any value survives the XML wire", () => {
  fc.assert(
    fc.property(
      fc.oneof(some.value, markup, fc.dictionary(markup, markup), fc.maxSafeInteger()),
      (value) => same(open(callWith(encodeXmlValue(value))).params(), [carried(value)]),
    ),
    some.seeded(1500),
  );
});

Deno.test("another parser reads the same text in an answer", () => {
  const { result } = open(callWith("<value/>"));
  fc.assert(
    fc.property(markup, (text) => same(parseXml(result(text)).textContent, carried(text))),
    some.seeded(300),
  );
});

Deno.test("answers use the tags that Python's client knows", () => {
  const cases = [
    [undefined, "<nil/>"],
    [NaN, "<nil/>"],
    [-(2 ** 31), "<int>-2147483648</int>"],
    [2 ** 31, "<biginteger>2147483648</biginteger>"],
    [0.5, "<double>0.5</double>"],
    [new Decimal("5.10"), "<bigdecimal>5.10</bigdecimal>"],
    [new Uint8Array([0, 255]), "<base64>AP8=</base64>"],
    [moment("0099-12-31T23:59:59.999"), "<dateTime.iso8601>00991231T23:59:59</dateTime.iso8601>"],
    ["]]>\r\x0B\uD800", "<string>]]&gt;&#13;\uFFFD\uFFFD</string>"],
    [{ absent: undefined }, "<struct></struct>"],
  ];
  for (const [value, xml] of cases) same(encodeXmlValue(value), `<value>${xml}</value>`);
  for (const value of [new Map(), Symbol()]) {
    assert.throws(() => encodeXmlValue(value), /no wire form/);
  }
});

const SPELLINGS = [
  ["", ""],
  [" bare\r\ntext ", " bare\ntext "],
  ["<string/>", ""],
  ["\n <string> a<![CDATA[<&]]><!-- b --><?c?>&#13;&#x1F600;&apos;</string>\n", " a<&\r😀'"],
  ["<nil/>", null],
  ["<ex:nil/>", null],
  ['<any:nil xmlns:any="urn:extensions"></any:nil >', null],
  ["<boolean>1</boolean>", true],
  ["<i4> -7 </i4>", -7],
  ["<ex:i1>+7</ex:i1>", 7],
  ["<i8>4294967296</i8>", 2 ** 32],
  ["<biginteger>9007199254740993</biginteger>", new Decimal("9007199254740993")],
  ["<ex:float>1e-3</ex:float>", 0.001],
  ["<ex:bigdecimal>5.10</ex:bigdecimal>", new Decimal("5.10")],
  ["<base64>\nAP\n8=\n</base64>", new Uint8Array([0, 255])],
  ["<dateTime.iso8601>20240229T01:02:03</dateTime.iso8601>", moment("2024-02-29T01:02:03")],
  ["<dateTime.iso8601>2024-02-29T01:02:03.5Z</dateTime.iso8601>", moment("2024-02-29T01:02:03.5")],
  [tagged("Decimal", { decimal: "5.10" }), new Decimal("5.10")],
  [tagged("bytes", { base64: "AP8=" }), new Uint8Array([0, 255])],
  [
    tagged("datetime", { year: 2024, month: 2, day: 29, microsecond: 1 }),
    moment("2024-02-29T00:00:00.000001"),
  ],
  ["<array><data/></array>", []],
  ["<struct/>", {}],
  [`<struct>${member("__proto__", "<struct/>")}</struct>`, JSON.parse('{"__proto__":{}}')],
];

Deno.test("a call may spell its values as any client does", () => {
  for (const [xml, value] of SPELLINGS) same(read(xml), value, xml);
  same(open("<methodCall><methodName>m</methodName></methodCall>").params(), []);
  same(read(nested(100)).flat(Infinity), [""]);
});

Deno.test("values pass the checks of the JSON wire", () => {
  const cases = [
    ["a&#0;b", /NUL/],
    [`<struct>${member("\0", "")}</struct>`, /NUL/],
    ["&#xD800;", /surrogate/],
    ["<double>1e999</double>", /Expected a number/],
    ["<bigdecimal>1e999999999</bigdecimal>", /decimal digits/],
    [`<int>${"9".repeat(2000)}</int>`, /decimal digits/],
    ["<base64>A</base64>", /base64/],
    [
      "<dateTime.iso8601>20230231T00:00:00</dateTime.iso8601>",
      /2023-02-31 00:00:00 does not exist/,
    ],
    [tagged("date", { year: 0, month: 1, day: 1 }), /does not exist/],
    [tagged("constructor", {}), /Unknown __class__/],
  ];
  for (const [xml, message] of cases) {
    assert.throws(() => read(xml), { name: "InputError", message }, xml);
  }
});

Deno.test("a malformed body is refused with its cause", () => {
  const valid = callWith("<value/>");
  const values = [
    ["&nbsp;", /DTD or entities/],
    ["&constructor;", /DTD or entities/],
    ["a & b", /Write & as &amp;/],
    ["&#x110000;", /is no character/],
    ["<![CDATA[a", /lacks its \]\]>/],
    ["a<int>1</int>", /either text or a tag/],
    ["<int>1</int><int>2</int>", /Expected <\/value>, got "<int>"/],
    ["<int>1</i4>", /Expected <\/int>, got "<\/i4>"/],
    ["<int>0x10</int>", /Expected an integer/],
    ["<int/>", /Expected an integer/],
    ["<double>nan</double>", /Expected a finite number/],
    ["<boolean>true</boolean>", /Expected 0 or 1/],
    ["<dateTime.iso8601>20240229T01:02:03+02:00</dateTime.iso8601>", /in UTC/],
    ["<constructor/>", /no type of XML-RPC/],
    ["<array/>", /Expected <data>, got an empty tag/],
    ["<struct><member><name>a</name></member></struct>", /Expected <value>/],
    [nested(101), /XML nesting/],
    [nested(50_000), /XML nesting/],
  ];
  const cases = [
    ["", /Expected <methodCall>, got the end/],
    ['{"method":"m"}', /Expected a tag/],
    ["<methodResponse/>", /Expected <methodCall>/],
    [valid + valid, /Expected the end/],
    [valid.slice(0, -1), /Expected <\/methodCall>/],
    [`<!DOCTYPE methodCall [<!ENTITY a "b">]>${valid}`, /DTD or entities/],
    [Buffer.from(`\uFEFF${valid}`, "utf16le"), /not UTF-8/],
    ...values.map(([xml, message]) => [callWith(`<value>${xml}</value>`), message]),
  ];
  for (const [body, message] of cases) assert.throws(() => open(body), { status: 400, message });
});

Deno.test("a declared encoding is honoured or refused", () => {
  const declaring = (name) =>
    `<?xml version='1.0' encoding='${name}'?>${callWith("<value>é\x80</value>")}`;
  const calls = [
    open(`\uFEFF${declaring("UTF-8")}`),
    open(Buffer.from(declaring("iso-8859-1"), "latin1")),
    open(declaring("iso-8859-1"), { "content-type": 'text/xml; charset="utf-8"' }),
  ];
  for (const call of calls) same(call.params(), ["é\x80"]);
  assert.throws(() => open(declaring("koi8-r")), { status: 415, message: /"koi8-r"/ });
  assert.throws(() => open("", { "content-encoding": "gzip" }), { status: 415 });
});

Deno.test("a damaged call gives a value or an input error, nothing else", () => {
  const intact = fc.oneof(
    some.value.map(encodeXmlValue),
    fc.constantFrom(...SPELLINGS.map(([xml]) => `<value>${xml}</value>`)),
  ).map(callWith);
  const scrap = fc.oneof(
    markup,
    fc.string({ unit: "binary", maxLength: 3 }),
    fc.constantFrom(
      "",
      "9",
      "-",
      "/",
      "&#",
      "<?",
      "<!",
      "<value>",
      "</value>",
      "<struct>",
      "<nil/>",
    ),
  );
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(8), scrap), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(intact, damage, (body, edits) => {
      for (const [place, length, text] of edits) {
        const at = place % body.length;
        body = body.slice(0, at) + text + body.slice(at + length);
      }
      try {
        open(body).params();
      } catch (error) {
        if (error.name !== "InputError" && error.status !== 400) throw error;
      }
    }),
    some.seeded(3000),
  );
});

// A pattern that backtracked would not finish these, or would run out of stack.
Deno.test("long runs of one thing are read in one pass", () => {
  const runs = [
    ["<", "a"],
    ["<a", " "],
    ["<a", ' b="c"'],
    ['<a b="', "é"],
    ["</value", " "],
    ["", "<!--"],
    ["", "&lt;"],
    ["&#", "1"],
    ["<int>", "1"],
    ["<double>", "1"],
    ["<base64>", "A "],
  ];
  for (const [start, unit] of runs) {
    assert.throws(
      () => read(`${start}${unit.repeat(1_000_000)}😀<`),
      { status: 400 },
      start + unit,
    );
  }
});
