import assert from "node:assert/strict";
import { access, defineModule, xmlData } from "littoral";
import { nextNumbers } from "../../modules/ir/mod.ts";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { Folder } from "../support/folder.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const XML = `<tryton><data>
  <record model="ir.sequence.type" id="type">
    <field name="name">Ticket</field>
    <field name="groups" eval="[('add', [ref('res.group_admin')])]"/>
  </record>
  <record model="ir.sequence.type-res.group" id="type_admin">
    <field name="sequence_type" ref="type"/><field name="group" ref="res.group_admin"/>
  </record>
  <record model="ir.sequence" id="plain">
    <field name="name">Plain</field><field name="sequence_type" ref="type"/>
  </record>
  <record model="ir.sequence.strict" id="strict">
    <field name="name">Strict</field><field name="sequence_type" ref="type"/>
    <field name="prefix">T</field>
  </record>
</data></tryton>`;

Deno.test("sequences may have a type, also from Tryton's XML", async () => {
  using folder = new Folder();
  const data = [xmlData(folder.write("desk.xml", XML)), access("ir.sequence", ["read"])];
  await using site = await Site.open([defineModule({ name: "desk", depends: [res], data })]);
  const { admin } = site;
  const [type, strict] = await site.run((env) => [env.ref("desk.type"), env.ref("desk.strict")]);
  same(await site.run((env) => nextNumbers(env, strict, 2)), ["T1", "T2"]);
  await admin.model("ir.sequence").make({ name: "Untyped" });
  same(await admin.model("ir.sequence").search_count([["sequence_type", "=", type]]), 2);
  await refused(admin.model("ir.sequence.type").delete([type]), /in use|declared/);
  assert.match(
    (await admin.model("ir.sequence").fields_view_get(null, "form")).arch,
    /sequence_type/,
  );

  // Whoever reads a sequence sees its type's name, in their language, and changes no type.
  const [french] = await admin.model("ir.lang").search([["code", "=", "fr"]]);
  await admin.model("ir.lang").write([french], { translatable: true });
  await admin.withContext({ language: "fr" }).model("ir.sequence.type").write([type], {
    name: "Billet",
  });
  const clerk = await admin.newUser();
  for (const [language, name] of [["en", "Ticket"], ["fr", "Billet"]]) {
    const read = await clerk.withContext({ language }).model("ir.sequence").one(
      strict,
      "sequence_type.rec_name",
    );
    same(read["sequence_type."].rec_name, name);
  }
  await refused(clerk.model("ir.sequence.type").write([type], { name: "Mine" }), /may not/);
});
