import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  Button,
  defineModel,
  defineModule,
  defineWizard,
  reportAction,
  StateView,
  xmlData,
} from "littoral";
import { readCatalogue } from "../../lib/migrate/locale/po.ts";
import { messagesIn } from "../../lib/translate/messages.ts";
import { SourceFile } from "../../lib/translate/source-file.ts";
import { refreshCatalogues } from "../../lib/translate/translate.ts";
import { res } from "../../modules/res/mod.ts";
import { bakery, pastry, Shelf } from "../support/bakery.ts";
import { lines, odt } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { cli } from "../support/process.ts";
import { same } from "../support/same.ts";

async function refresh(module, ...codes) {
  return (await refreshCatalogues([module], module.name, codes)).catalogues;
}

Deno.test("a catalogue gets every text of its module, and no other's", async () => {
  using shelf = new Shelf();
  shelf.write("bakery.test.ts", 'msg("Only a test")');
  shelf.write("oven/heat.js", 'msg("Too hot")');
  shelf.write("pastry/tart.ts", 'msg("Too sweet")');
  shelf.write("view/list.xml", '<tree><field name="name" string="Kind of loaf"/></tree>');
  const xml = shelf.write(
    "bakery.xml",
    `<tryton><data>
      <record model="res.group" id="bakers"><field name="name">Bakers</field></record>
      <record model="ir.message" id="burnt"><field name="text">%(name)s is burnt.</field></record>
      <record model="ir.ui.view" id="list">
        <field name="model">bakery.loaf</field><field name="name">list</field>
      </record>
    </data></tryton>`,
  );
  const template = shelf.write("list.odt", odt(lines("Price list", "{{record.name}}")));
  const data = [xmlData(xml), reportAction("bakery.loaf", "print", { name: "Tags", template })];
  const base = bakery(shelf.locale, { data });
  const app = [pastry(new URL("../pastry/locale/", shelf.locale), base)];
  const textsOf = async (name) =>
    (await refreshCatalogues(app, name, ["it"])).catalogues[0].untranslated;
  same(
    new Set(await textsOf("bakery")),
    new Set([
      ...["Loaf", "Batch", "Recipe", "As on the shelf.", "Flour", "Rye", "Spelt", "Wheat", "Crust"],
      ...["Bake", "Heats the oven.", "Bake it now?", "Slice", "Weigh", "Sweep the floor"],
      ...["This recipe is taken.", "Rest", "Knead", "Kneaded Loaves", "Dough & <salt>"],
      ...["Loaves", "Fresh", "Knead Dough", "Bakery", "Tags", "Price list"],
      ...["Bakers", "%(name)s is burnt.", "Kind of loaf", "Too hot", "{count} loaf"],
      ...["The oven is cold.", "Light it first.", "It is still warm.", "The scales are in use."],
      "{name} costs {price} from {day}.",
    ]),
  );
  same(
    new Set(await textsOf("pastry")),
    new Set(["Batch", "Almond", "This recipe is taken.", "Slice", "Fresh", "Too sweet"]),
  );
});

Deno.test("a catalogue gets the texts of its module's extras", async () => {
  using shelf = new Shelf();
  const mill = defineModule({ name: "mill", depends: [res] });
  const Sack = defineModel("shop.sack", { string: "Sack", fields: {} });
  const Ask = defineModel("shop.ask", { string: "Question", kind: "form", fields: {} });
  const Order = defineWizard("shop.order", {
    start: "ask",
    states: { ask: StateView("shop.ask", null, [Button("Order Flour", "end")]) },
  });
  const extras = [{ depends: ["mill"], models: [Sack, Ask], wizards: [Order] }];
  const shop = defineModule({ name: "shop", depends: [res], locale: shelf.locale, extras });
  const { catalogues } = await refreshCatalogues([shop, mill], "shop", ["it"]);
  same(catalogues[0].untranslated.slice(0, 3), ["Sack", "Question", "Order Flour"]);
});

Deno.test("the framework's texts are those of ir", async () => {
  const { catalogues: [{ untranslated }] } = await refreshCatalogues([res], "ir", ["tlh"]);
  for (const text of ["Created by", "Password for {login}", "Time", "Translation"]) {
    assert(untranslated.includes(text), text);
  }
});

Deno.test("messages are found in code as a compiler reads it", () => {
  const code = `
    import { msg as say } from "littoral";
    import * as littoral from "littoral";
    const HINT = "hint" as const;
    class Late extends UserError { constructor() { super("super"); } }
    class Internal extends Error { constructor() { super("no"); } }
    // msg("no")
    const pattern = /msg\\("no"\\)/, quoted = 'msg("no")';
    function all<T extends object>(env: Env, late: boolean, given: string) {
      say("alias"), littoral.msg(\`name\\nspace\`), \`\${msg("nest" + "ed")}\`;
      plural("one", "many", { count: <number> 1 });
      new ValidationError(late ? "then" : "else", HINT), new AccessError(given ?? "fallback");
      new UserWarning("no", "warning", "why"), new ShopError("foreign"), new Late();
      env.withContext({}).warn("no", "warned"), console.warn("no", "no");
      new Error("no"), new TypeError("no"), new SetupError("no"), new Internal("no");
      new Slip("no"), new Refusal(400, "no");
      new UserError(\`Built of \${given}\`);
      new UserError(given + " too"), new UserError(given), new UserError(\`\${given}: \${given}\`);
    }
    Move.launch("show", async () => { return { name: "launch", data: { name: "no" } }; });`;
  const { texts, built } = messagesIn([new SourceFile("a.ts", code)]);
  same(texts.map(({ source, plural }) => plural ? `${source}/${plural}` : source), [
    ...["super", "alias", "name\nspace", "nested", "one/many", "then", "else", "hint", "fallback"],
    ...["warning", "why", "foreign", "warned", "launch"],
  ]);
  same(built, ["a.ts:17", "a.ts:18"]);
  assert.throws(() => new SourceFile("b.ts", "\nmsg("), /b\.ts: .*\(2:4\)/);
});

Deno.test("a refreshed catalogue loses no translation", async () => {
  using shelf = new Shelf();
  shelf.catalogue(
    "fr",
    '# By Ann\nmsgid ""\nmsgstr "Last-Translator: Ann\\n"',
    '# Not "miche"\n#: old.ts:1\nmsgid "Loaf"\nmsgstr "Pain"',
    '#, fuzzy\nmsgid "Rye"\nmsgstr "Riz"',
    'msgctxt "field:bakery.loaf,rind:"\nmsgid "Crust"\nmsgstr "Couenne"',
    '#~ msgid "Wheat"\n#~ msgstr "Blé"',
    ["Barley", "Orge"],
    ["Oats", ""],
    ["{count} loaf", "{count} pain"],
  );
  const [first] = await refresh(bakery(shelf.locale));
  await first.save();
  const written = shelf.read("fr");
  for (
    const part of [
      '# By Ann\nmsgid ""',
      '"Plural-Forms: nplurals=2; plural=(n > 1);\\n"\n"Last-Translator: Ann\\n"',
      '# Not "miche"\n#: bakery.loaf\nmsgid "Loaf"\nmsgstr "Pain"',
      '#, fuzzy\nmsgid "Rye"\nmsgstr "Riz"',
      'msgctxt "field:bakery.loaf,rind:"\nmsgid "Crust"\nmsgstr "Couenne"',
      '\nmsgid "Wheat"\nmsgstr "Blé"',
      '#, fuzzy\nmsgid "{count} loaf"\nmsgid_plural "{count} loaves"\nmsgstr[0] "{count} pain"\nmsgstr[1] ""',
      '\n\n#~ msgid "Barley"\n#~ msgstr "Orge"\n',
    ]
  ) assert(written.includes(part), `${part} is not in:\n${written}`);
  assert(!written.includes("Oats"));
  const sources = readCatalogue(new TextEncoder().encode(written)).entries
    .filter(({ obsolete }) => !obsolete).map(({ msgid }) => msgid);
  same(sources, sources.toSorted());

  const [second] = await refresh(bakery(shelf.locale));
  await second.save();
  same([first.isStale, second.isStale, shelf.read("fr")], [true, false, written]);
  same(second.total - second.untranslated.length, 2);
  const [regional, english] = await refresh(bakery(shelf.locale), "fr_CA", "en");
  same([new Set(regional.untranslated), english.untranslated], [new Set(second.untranslated), []]);
});

Deno.test("what cannot be refreshed is refused, with the mend", async () => {
  using folder = new Folder();
  const locale = new URL(".", folder.write("locale/notes.txt", ""));
  const named = (name, more = {}) => defineModule({ name, depends: [res], locale, ...more });
  await assert.rejects(refresh(named("a")), /has no catalogue yet\. Name a language/);
  await assert.rejects(refresh(named("a"), "../fr"), /"\.\.\/fr" is not a code/);
  await assert.rejects(refresh(named("a", { locale: undefined }), "fr"), /add `locale: new URL/);
  await assert.rejects(
    refresh(named("a", { depends: [named("b")] }), "fr"),
    /b has the same folder/,
  );
  await assert.rejects(refreshCatalogues([res], "a", []), /no module "a"\. The app has: ir, res/);
  folder.write("locale/fr.po", 'msgid "a"\nmsgstr b');
  await assert.rejects(refresh(named("a"), "fr"), /locale.fr\.po: Line 2: /);
});

Deno.test("the command writes and checks catalogues, with no database", async () => {
  using shelf = new Shelf();
  const variables = { LOCALE: fileURLToPath(shelf.locale), DATA_DIR: `${shelf.path}/data` };
  const translate = (...args) =>
    cli(["translate", "bakery", ...args], variables, { entry: "tests/support/bakery.ts" });

  const missing = await translate("fr", "--check");
  same([missing.code, existsSync(shelf.locale)], [1, false]);
  assert.match(missing.out, /fr\.po: stale; 30 texts, 30 untranslated/);
  same((await translate("fr", "pl")).code, 0);
  assert.match(shelf.read("pl"), /msgstr\[2\] ""\n/);

  // Laid out as another editor would, which is no reason to fail.
  const copied = shelf.read("fr").replace(/msgid (".+")\nmsgstr ""/g, 'msgid $1\nmsgstr ""\n$1');
  shelf.write("locale/fr.po", copied.replace(/(msgstr\[\d\]) ""/g, '$1 "des pains"'));
  const both = await translate("--check");
  same(both.code, 1);
  assert.match(both.out, /fr\.po: 30 texts, all translated\n.*pl\.po: 30 texts, 30 untranslated/);
  same([(await translate("fr", "--check")).code, existsSync(variables.DATA_DIR)], [0, false]);
});
