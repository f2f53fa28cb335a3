import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { nearest } from "../../lib/values/nearest.ts";
import { slipsIn } from "../../lib/view/slips.ts";
import { ROOTS } from "../../lib/view/vocabulary.ts";
import { parseXml } from "../../lib/wire/xml-document.ts";
import { same } from "../support/same.ts";

Deno.test("the nearest name is a few edits away, or there is none", () => {
  const known = ["name", "names", "title", "page_count", "id"];
  const given = ["nmae", "namess", "TITLE", "pagecont", "di", "author", "", "x".repeat(1e6)];
  same(
    given.map((name) => nearest(name, known) ?? "-").join(" "),
    "name names title page_count id - - -",
  );
});

Deno.test("the widgets are those that the web client has", async () => {
  await import("tryton-sao/package.json", { with: { type: "json" } });
  const script = new URL("dist/tryton-sao.js", import.meta.resolve("tryton-sao/package.json"));
  const source = readFileSync(script, "utf8");
  const widgetsOf = (parser) =>
    new RegExp(`${parser}XMLViewParser.WIDGETS = \\{(.*?)\\}`, "s").exec(source)[1]
      .match(/(?<=')\w+(?=')/g).sort();
  same(ROOTS.form.holds.field.attributes.widget, widgetsOf("Form"));
  same(ROOTS.tree.holds.field.attributes.widget, widgetsOf("Tree"));
  same(ROOTS.graph.attributes.type.toSorted(), widgetsOf("Graph"));
});

Deno.test("a board holds a form's layout and actions, and a list of forms what a form holds", () => {
  const problems = (xml) =>
    slipsIn(parseXml(xml), { model: undefined, icons: [] }).map(({ problem }) => problem).join();
  same(problems('<board><hpaned><child><action name="a.b"/></child></hpaned></board>'), "");
  same(problems('<list-form><group><field name="a"/></group></list-form>'), "");
  assert.match(problems("<board><action/></board>"), /"name" is missing/);
  assert.match(problems('<board><group><field name="a"/></group></board>'), /holds no "field"/);
  assert.match(problems('<form><action name="a.b"/></form>'), /holds no "action"/);
});
