import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { formsOf, readCatalogue } from "../../lib/migrate/locale/po.ts";
import { pluralFormsOf } from "../../lib/translate/plural-forms.ts";
import { run } from "../support/process.ts";
import { same } from "../support/same.ts";

const POEDIT = String.raw`# Ann's translation.
#, fuzzy
msgid ""
msgstr ""
"Language: fr\n"
"Content-Type: text/plain; charset=UTF-8\n"
"X-Generator: Poedit 3.4\n"

#. A note
#: a.ts:1 b.ts:2
msgid ""
"A long \"text\", "
"folded"
msgstr ""
"Un « cœur »\n"
"à 2 €\\"

#, fuzzy, c-format
#| msgid "Old {name}"
msgid "New"
msgstr "Vieux {name}"

msgctxt "field:a,b:"
msgid "constructor"
msgstr "maçon"
msgid "{name} is late"
msgid_plural "{count} are late"
msgstr[0] "{name} tarde"
msgstr[1] "{count} tardent"

#, fuzzy
#~| msgid "Older"
#~ msgid "Gone"
#~ msgstr ""
#~ "Parti"
`;

const read = (bytes) =>
  readCatalogue(Buffer.from(bytes)).entries.map((entry) => [entry.msgid, ...formsOf(entry)]);

const western = (text) => Buffer.from(text.replace("œ", "\x9c").replace("€", "\x80"), "latin1");

Deno.test("a catalogue reads the same however it is saved", () => {
  const files = {
    "as it is": POEDIT,
    "a mark and CRLF": `\ufeff${POEDIT.replaceAll("\n", "\r\n")}`,
    "CR, and no last line end": POEDIT.trim().replaceAll("\n", "\r"),
    "indented, with spaces behind": POEDIT.replaceAll("\n", " \n  "),
    "UTF-16": Buffer.from(`\ufeff${POEDIT}`, "utf16le"),
    "UTF-16, big end first, with no mark": Buffer.from(POEDIT, "utf16le").swap16(),
    "a declared code page": western(POEDIT.replace("UTF-8", "CP1252")),
    "a mark over a declared code page": `\ufeff${POEDIT.replace("UTF-8", "CP1252")}`,
    "a template's header": POEDIT.replace("UTF-8", "CHARSET"),
    "no header": POEDIT.slice(POEDIT.indexOf("#. A note")),
    "two files joined": `${POEDIT}\ufeff${POEDIT}`,
    "an empty twin": `${POEDIT}msgctxt "field:a,b:"\nmsgid "constructor"\nmsgstr ""`,
  };
  for (const [name, file] of Object.entries(files)) {
    same(read(file), [
      ['A long "text", folded', "Un « cœur »\nà 2 €\\"],
      ["New"],
      ["constructor", "maçon"],
      ["{name} is late", "{name} tarde", "{count} tardent"],
      ["Gone"],
    ], name);
  }
  same([read(""), read("# Nothing yet\n")], [[], []]);
});

Deno.test("a broken catalogue is refused with its line", () => {
  const plural = 'msgid "{count} of {a}"\nmsgid_plural "{count} of {a}s"\n';
  const cases = [
    ['msgid "a"\nmsgstr "b\nmsgid "c"\nmsgstr "d"', /^Line 2: End the text with a quote/],
    ['msgid "a"\nmsgstr "say "b" now"', /^Line 2: End the text/],
    ['msgid "a"\nmsgstr “b”', /^Line 2: .* in straight quotes/],
    ['msgid "a"\nmsgstr "C:\\data"', /^Line 2: \\d is not known/],
    ['msgid "a"\nmsgstr "b"\n<<<<<<< HEAD', /^Line 3: Expected/],
    ['msgid "a"\n\nmsgid "b"\nmsgstr "c"', /^Line 3: Expected msgstr or msgid_plural here/],
    ['msgid "a"\nmsgstr "b"\nmsgstr "c"', /^Line 3: Expected msgid or msgctxt here/],
    ['\n"a"', /^Line 2: Expected msgid/],
    ['msgid "a"\nmsgstr "b"\n\nmsgid "c"\n', /^Line 4: The file ends before this entry's msgstr/],
    ['msgid "a"\n#~ msgstr "b"', /^Line 2: Begin all lines of an entry with #~/],
    ['msgid "a"\nmsgstr "b\0"', /^Line 1: .* NUL/],
    [`${plural}msgstr[1] "{a}"`, /^Line 3: Expected msgstr\[0\]/],
    [`${plural}msgstr[0] "{a}"\nmsgstr[1] "{count}"`, /^Line 4: The translation lacks \{a\}/],
    ['msgid "%(name)s"\nmsgstr "%(nom)s"', /^Line 2: The translation has %\(nom\)s/],
    ['msgid "a"\nmsgstr "b"\n\nmsgid "a"\nmsgstr "c"', /^Line 4: Line 1 translates this text/],
    [western(POEDIT), /^Line 15 is not valid UTF-8\. .* Content-Type/],
    [POEDIT.replace("UTF-8", "ISO-8859-1"), /declares ISO-8859-1, but is saved as UTF-8/],
    [western(POEDIT.replace("UTF-8", "EBCDIC")), /EBCDIC is not supported/],
  ];
  for (const [file, message] of cases) {
    assert.throws(() => read(file), { name: "InputError", message });
  }
});

Deno.test("the header of plural forms numbers them as calls do", () => {
  const codes = "en bg ca cs de es es_419 et fa fi fr hu id it lo lt nl pl pt ro ru sl tr uk zh_CN";
  for (const code of [...codes.split(" "), "ar", "he", "lv", "hr", "sk"]) {
    const [, rule] = /plural=(.*);/.exec(pluralFormsOf(code).header);
    const formOf = new Function("n", `return Number(${rule})`);
    const rules = new Intl.PluralRules(code.replace("_", "-"));
    const categories = ["zero", "one", "two", "few", "many", "other"]
      .filter((each) => rules.resolvedOptions().pluralCategories.includes(each));
    const last = pluralFormsOf(code).count - 1;
    for (let count = 0; count < 250; count++) {
      same(
        formOf(count),
        Math.min(categories.indexOf(rules.select(count)), last),
        `${code} ${count}`,
      );
    }
  }
});

Deno.test("the edge function holds neither the reader of catalogues nor that of code", async () => {
  const graph = await run(Deno.execPath(), ["info", "--json", "routes/edge.ts"]);
  const files = JSON.parse(graph).modules.map(({ specifier }) => specifier);
  assert(files.some((file) => file.endsWith("lib/call/phrasebook.ts")));
  same(files.filter((file) => /gettext|babel|lib\/(migrate|translate)\//.test(file)), []);
});
