import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { guessCodePage } from "../../lib/exchange/csv/code-page.ts";
import { decodeFile as decode } from "../../lib/exchange/csv/decode.ts";
import { same } from "../support/same.ts";

const decodeFile = (bytes, encoding?) => decode(bytes, encoding, guessCodePage);

/** `TextEncoder` writes only UTF-8, so each character is sought among all the codes. */
function encoded(text, encoding) {
  const decoder = new TextDecoder(encoding);
  const codes = new Map();
  for (let code = 0; code < 0x10000; code++) {
    const bytes = code < 0x100 ? [code] : [code >> 8, code & 0xff];
    const character = decoder.decode(Uint8Array.from(bytes));
    if (!codes.has(character)) codes.set(character, bytes);
  }
  return Uint8Array.from([...text].flatMap((character) => codes.get(character)));
}

const fails = (decoding, message) => assert.rejects(decoding, { message });

Deno.test("Unicode is read without a word, with or without its mark", async () => {
  const text = "name,amount\nCafé €,1\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const marked = `\ufeff${text}`;
  const files = [text, marked, utf16(marked), utf16(text), utf16(text).swap16()];
  for (const file of files) same(await decodeFile(Buffer.from(file)), { text });
});

Deno.test("a code page that the bytes tell is taken, and named", async () => {
  const samples = {
    "windows-1254": "Kırmızı Kedi Yayınevi\nYağmur Dağıtım\nBeşiktaş Kırtasiye",
    "windows-1250": "Łódzka Księgarnia Wysyłkowa\nPaństwowe Wydawnictwo Źródło",
    "windows-1251": "Издательство Наука\nДетская литература",
    "windows-1253": "Εκδόσεις Πατάκη\nΒιβλιοπωλείο της Εστίας",
    "gb18030": "人民文学出版社\n上海图书公司",
    "shift_jis": "株式会社みどり書房\nさくら出版",
    "euc-kr": "한국 도서 출판사\n서울 문화사",
  };
  for (const [encoding, names] of Object.entries(samples)) {
    const file = `name\n${"Plain\n".repeat(50_000)}${names}\n`;
    const { text, notice } = await decodeFile(encoded(file, encoding));
    assert(text === file, encoding);
    assert(notice.includes(`as ${encoding}, so line 50002 has "${names.split("\n")[0]}"`), notice);
  }
});

Deno.test("Western text stays Windows-1252, though it may resemble another language", async () => {
  const samples = [
    "Café €",
    "Røed",
    "Orrù",
    "Þór Guðmundsson",
    "SCHÄRER\nNÄF",
    "£5",
    "Città di Bari",
  ];
  for (const names of samples) {
    const { text, notice } = await decodeFile(encoded(`name\n${names}`, "windows-1252"));
    same(text, `name\n${names}`);
    assert.match(notice, /read as windows-1252.*--encoding/);
  }
  const { notice } = await decodeFile(encoded("name\nKočevje", "windows-1250"));
  assert.match(notice, /"Koèevje". If it should be "Kočevje", give --encoding windows-1250/);
});

Deno.test("a doubtful file is refused with the best guess, until --encoding settles it", async () => {
  const polish = encoded("name\nA\nMichał Małecki", "windows-1250");
  await fails(
    decodeFile(polish),
    /^Line 3, value "Micha³ Ma³ecki": .*"Michał Małecki", give --encoding windows-1250/,
  );
  same(await decodeFile(polish, "windows-1250"), { text: "name\nA\nMichał Małecki" });
  await fails(decodeFile(polish, "utf-8"), /^Line 3, .*not valid utf-8/);
  await fails(decodeFile(polish, "nope"), /--encoding: "nope" is not known/);
  await fails(decodeFile(encoded("name\nГРОМОВА\nНЕСТЕРОВА", "windows-1251")), /--encoding/);
});

Deno.test("what is not text in one encoding is refused", async () => {
  const pasted = (unicode, rest, encoding) =>
    decodeFile(Buffer.concat([Buffer.from(`name\n${unicode}\n`), encoded(rest, encoding)]));
  await fails(pasted("Zoë", "Café", "windows-1252"), /^Line 3, .*mixes UTF-8/);
  await fails(pasted("Zoë", "Société générale d'édition", "windows-1252"), /^Line 2, /);
  await fails(
    pasted("Michał", "Łódzka Księgarnia Wysyłkowa\nPaństwowe Źródło", "windows-1250"),
    /^Line 2, /,
  );
  await fails(decodeFile(Buffer.from("PK\x03\x04")), /workbook/);
});

Deno.test("with no guesser, a file is Western or must name its code page", async () => {
  same((await decode(encoded("name\nÉmile", "windows-1252"))).text, "name\nÉmile");
  await fails(decode(encoded("name\nГРОМОВА", "windows-1251")), /Name the file's encoding/);
});
