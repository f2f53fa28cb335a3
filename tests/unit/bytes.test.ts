import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { withTlsFirst } from "../../lib/host/target.ts";
import { fromBase64, toBase64, toHex } from "../../lib/values/bytes.ts";
import { fromWire, parseJson, stringify, toWire } from "../../lib/wire/json.ts";
import { parseAroundFiles } from "../../lib/wire/lift-files.ts";
import { answerBody, LongBytes } from "../../lib/wire/long-bytes.ts";
import { same } from "../support/same.ts";

const bytesOf = (length) => Uint8Array.from({ length }, (_, at) => at * 151 + (at >> 8));
const LENGTHS = [0, 1, 2, 3, 4, 24_575, 24_576, 24_577, 300_000, 300_001, 300_002];

Deno.test("bytes are spelled and read as Buffer does it, across pieces", () => {
  for (const bytes of LENGTHS.map(bytesOf)) {
    const buffer = Buffer.from(bytes);
    const text = buffer.toString("base64");
    assert(toBase64(bytes) === text && toHex(bytes) === buffer.toString("hex"));
    for (
      const spelling of [
        text,
        buffer.toString("base64url"),
        text.replace(/.{76}/g, "$&\r\n"),
        Buffer.from(text),
      ]
    ) {
      const read = fromBase64(spelling);
      assert(buffer.equals(read) && read.buffer.byteLength === bytes.length);
    }
  }
  for (const text of ["A", "AA=A", "AAA===", "é", "A!AA", `AA==${"A".repeat(40_000)}`]) {
    assert.throws(() => fromBase64(text), /not valid base64/);
  }
});

Deno.test("a body means the same whether or not its files are lifted out", () => {
  const file = toBase64(bytesOf(300_001));
  const parse = (bytes) => parseJson(new TextDecoder().decode(bytes));
  const lifted = (value) => parseAroundFiles(Buffer.from(JSON.stringify(value)), parse);
  assert(lifted([file])[0] instanceof LongBytes);
  const texts = [
    file,
    `see ${file}`,
    `"${file}"`,
    `\n${file.slice(1)}`,
    file.slice(0, -2),
    `${file.slice(0, -3)}B==`,
    `${file}${file}`,
    `<base64>${file}</base64>`,
  ];
  for (
    const value of [...texts.map((text) => ({ text, more: [file] })), { [file]: 1 }, {
      __class__: "bytes",
      base64: file,
    }]
  ) {
    assert.deepEqual(fromWire(lifted(value)), fromWire(value));
  }
});

Deno.test("an answer is the same whether or not its files are streamed", async () => {
  const write = () => stringify(toWire([bytesOf(300_000), "é", bytesOf(3), bytesOf(400_001), 1n]));
  const body = answerBody(write);
  assert(body instanceof ReadableStream);
  assert(await new Response(body).text() === write());
});

Deno.test("TLS is tried first for another machine, unless the URL says otherwise", () => {
  const at = (rest, mode?) => withTlsFirst(`postgres://${rest}`, mode).slice(11 + rest.length);
  same(
    ["a:b%40localhost@db.example:5432/x", "10.0.0.2/x?a=1", "[fd00::1]/x"].map((rest) => at(rest)),
    ["?sslmode=prefer", "&sslmode=prefer", "?sslmode=prefer"],
  );
  for (
    const rest of [
      "localhost/x",
      "a@127.0.0.1:5/x",
      "[::1]/x",
      "/x",
      "db.example/x?sslmode=disable",
    ]
  ) same(at(rest), "");
  same(at("db.example/x", "require"), "");
});
