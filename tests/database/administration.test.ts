import assert from "node:assert/strict";
import { Date, Equal, Eval, If, PYSONEncoder } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { Client, refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("the administration's screens", [res], (test, site) => {
  async function newKey(user) {
    const wizard = await user.wizard("res.user.api_key.new");
    await wizard.step();
    const { view } = await wizard.step("secret", { ask: { name: "Till" } });
    return view.defaults.secret;
  }

  test("any user is shown a new key's secret, which is stored nowhere", async () => {
    const clerk = await site.admin.newUser();
    const secret = await newKey(clerk);
    const till = new Client(site.visitor.base, site.app.fetch, `Bearer ${secret}`);
    const [key] = await till.model("res.user.api_key").search_read([], 0, null, null, [
      "name",
      "user",
    ]);
    same([key.name, key.user], ["Till", clerk.id]);
    const stored = JSON.stringify(await site.sql("select data from littoral.ir_session_wizard"));
    same([stored.includes("Till"), stored.includes(secret)], [true, false]);
    await refused(newKey(till), /cannot issue/);
  });

  test("a user who may not read keys makes none", async () => {
    const rows = site.admin.model("ir.model.access");
    const granting = await rows.search([["model", "=", "res.user.api_key"]]);
    await rows.write(granting, { perm_read: false });
    await refused(newKey(await site.admin.newUser()), /may not read/);
    await rows.write(granting, { perm_read: true });
  });

  test("screens offer no New for what the server makes, and programs keep their calls", async () => {
    const made = ["ir.queue", "ir.model", "ir.module", "ir.model.data", "res.user.api_key"];
    const rights = await site.admin.model("ir.model.access").get_access([...made, "res.user"]);
    same(Object.keys(rights).filter((model) => rights[model].create), ["res.user"]);
    assert(await site.admin.model("res.user.api_key").make({ name: "By a program" }));
  });

  test("rules read as conditions, under names that differ", async () => {
    const groups = site.admin.model("ir.rule.group");
    const cases = [
      [[], "any record"],
      [["OR", ["email", "=", null], [["language.code", "in", ["fr"]], [
        "id",
        "=",
        Eval("user_id"),
      ]]], 'E-mail is empty or (Language / Code in ["fr"] and ID = user_id)'],
      [[["groups", "where", [["parent", "!=", null]]]], "Groups where (Parent is not empty)"],
      [
        [If(Equal(Eval("user_id", 0), 1), [], [["active", "=", true]])],
        "(any record if user_id = 1 else Active = true)",
      ],
      [[["create_date", ">", Date({ delta_days: -7 })]], /> Date\(dd=-7\)$/],
    ];
    for (const [at, [domain, text]] of cases.entries()) {
      const id = await groups.make({
        name: `Case ${at}`,
        model: "res.user",
        global_p: false,
        rules: [["create", [{ domain: new PYSONEncoder().encode(domain) }]]],
      });
      (text instanceof RegExp ? assert.match : same)(await groups.one(id, "condition"), text);
      same(await groups.one(id, "rec_name"), `User: Case ${at}`);
    }
    const names = (await groups.search_read([], 0, null, null, ["name"])).map(({ name }) => name);
    same(new Set(names).size, names.length);
  });

  test("the event log lists a record that is gone", async () => {
    const id = await site.admin.model("res.group").make({ name: "Gone" });
    await site.admin.model("res.group").delete([id]);
    const [entry] = await site.admin.model("ir.model.log").search_read([], 0, 1, null, [
      "resource",
      "resource.rec_name",
      "event",
    ]);
    same([entry.resource, entry.event], [`res.group,${id}`, "delete"]);
  });

  test("a model lists its fields", async () => {
    const models = site.admin.model("ir.model");
    const [id] = await models.search([["name", "=", "res.group"]]);
    const fields = await site.admin.model("ir.model.field").read(
      await models.one(id, "declared_fields"),
      ["name", "string", "type", "relation", "stored"],
    );
    const named = (name) => ({ ...fields.find((field) => field.name === name), id: 0 });
    same([named("parent"), named("users")], [
      {
        id: 0,
        name: "parent",
        string: "Parent",
        type: "many2one",
        relation: "res.group",
        stored: true,
      },
      {
        id: 0,
        name: "users",
        string: "Members",
        type: "many2many",
        relation: "res.user",
        stored: false,
      },
    ]);
    assert(!fields.some(({ name }) => name === "login"));
  });
});
