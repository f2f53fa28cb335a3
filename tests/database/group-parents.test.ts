import { access, defineModel, defineModule, fields, group, xmlData } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { Folder } from "../support/folder.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const File = defineModel("office.file", {
  string: "File",
  fields: { name: fields.char("Name"), floor: fields.integer("Floor") },
});

const office = (parts) =>
  defineModule({ name: "office", depends: [res], models: [File], ...parts });

const data = [
  group("staff", "Staff"),
  group("clerks", "Clerks", { parent: "staff" }),
  group("chiefs", "Chiefs", { parent: "clerks" }),
  access("office.file", ["read"], { group: "staff" }),
  access("office.file", ["create"], { group: "chiefs" }),
];

suite("the parent of a group", [office({ data })], async (test, site) => {
  const groups = site.admin.model("res.group");
  const [staff, clerks, chiefs, administrators] = await site.run((env) =>
    ["office.staff", "office.clerks", "office.chiefs", "res.group_admin"].map((id) => env.ref(id))
  );
  const [member, chief] = [await site.admin.newUser([staff]), await site.admin.newUser([chiefs])];

  test("members get what its ancestors give, and not what its children do", async () => {
    const id = await chief.model("office.file").make();
    same(await chief.model("office.file").search([]), [id]);
    same((await chief.model("res.user").get_preferences(true)).groups, [staff, clerks, chiefs]);
    await refused(member.model("office.file").make(), /may not create/);
  });

  test("an inactive group passes nothing on, from the next call", async () => {
    await groups.write([clerks], { active: false });
    await refused(chief.model("office.file").search([]), /may not read/);
    await groups.write([clerks], { active: true });
    same(await chief.model("office.file").search_count([]), 1);
  });

  test("it cannot be a descendant, or be deleted from under its children", async () => {
    await refused(groups.write([staff], { parent: chiefs }), /ancestor|parent/);
    await refused(groups.delete([clerks]), /Parent/);
  });

  test("the last administrator stays, also if only a parent makes them one", async () => {
    const owners = await groups.make({ name: "Owners", parent: administrators });
    const heirs = await groups.make({ name: "Heirs", parent: owners });
    const heir = await site.admin.newUser([heirs]);
    const [users, theirs] = [heir.model("res.user"), heir.model("res.group")];
    await users.write([site.admin.id], { groups: [["remove", [administrators]]] });
    const attempts = [
      () => theirs.write([owners], { parent: null }),
      () => theirs.write([heirs], { parent: staff }),
      () => theirs.write([owners], { active: false }),
      () => theirs.delete([heirs]),
      () => users.write([heir.id], { groups: [["remove", [heirs]]] }),
      () => users.write([heir.id], { active: false }),
    ];
    for (const attempt of attempts) await refused(attempt(), /must remain an administrator/);
  });
});

Deno.test("a data file gives a parent, a plural, a view's domain and a rule on a module's name", async () => {
  using folder = new Folder();
  const file = folder.write(
    "office.xml",
    `<tryton><data>
      <record model="res.group" id="porters">
        <field name="name">Porters</field><field name="parent" ref="staff"/>
      </record>
      <record model="ir.message" id="msg_lost">
        <field name="text">A file is lost.</field><field name="text_plural">Files are lost.</field>
      </record>
      <record model="ir.rule.group" id="own_floors">
        <field name="name">Own floors</field><field name="model">office.file</field>
        <field name="global_p" eval="True"/><field name="perm_create" eval="False"/>
      </record>
      <record model="ir.rule" id="own_floors_rule">
        <field name="rule_group" ref="own_floors"/>
        <field name="domain" eval="[('floor', 'in', Eval('floors', []))]" pyson="1"/>
      </record>
      <record model="ir.ui.view" id="cards">
        <field name="model">office.file</field><field name="type">list-form</field>
        <field name="arch" type="xml"><form/></field>
      </record>
      <record model="ir.ui.view" id="cards_for_porters">
        <field name="model">office.file</field><field name="inherit" ref="cards"/>
        <field name="domain" pyson="1" eval="Id('office', 'porters').in_(Eval('context', {}).get('groups', []))"/>
        <field name="arch" type="xml"><data><xpath expr="/form"><field name="floor"/></xpath></data></field>
      </record>
      <record model="ir.ui.view" id="desk">
        <field name="model"></field><field name="arch" type="xml"><board/></field>
      </record>
    </data></tryton>`,
  );
  const ruleNames = { floors: () => [2] };
  await using site = await Site.open([office({ ruleNames, data: [data, xmlData(file)] })]);
  const ref = (id) => site.run((env) => env.ref(`office.${id}`));
  const [, second] = await site.run((env) =>
    env.model("office.file").create([{ floor: 1 }, { floor: 2 }])
  );
  const files = (await site.admin.newUser([await ref("porters")])).model("office.file");
  same(await files.search([]), [second.id]);
  const cards = async (model) => (await model.fields_view_get(null, "list-form")).arch;
  same(await cards(files), '<form><field name="floor"/></form>');
  same(await cards(site.admin.model("office.file")), "<form/>");
  same((await site.admin.model("ir.ui.view").view_get(await ref("desk"))).type, "board");
  same(
    await site.admin.model("ir.message").one(await ref("msg_lost"), "text_plural"),
    "Files are lost.",
  );
});
