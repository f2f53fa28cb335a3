import assert from "node:assert/strict";
import { Bool, defineModel, defineModule, Eval, fields, If } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const hasLid = Bool(Eval("lid"));

/** Each with the sizes and depths of the pots that it lets a shelf hold: with a lid, and without. */
const DOMAINS = {
  plain: [[["size", "=", 1]], "11 12", "11 12"],
  compared: [[["size", "<", Eval("room")]], "11 12", "11 12"],
  either: [["OR", ["size", "=", Eval("room")], ["depth", "=", 1]], "11 21 22", "11 21 22"],
  branches: [[If(hasLid, ["size", "=", 1], ["depth", "=", 1])], "11 12", "11 21"],
  junction: [[If(hasLid, "OR", "AND"), ["size", "=", 1], ["depth", "=", 1]], "11 12 21", "11"],
  path: [[[If(hasLid, "size", "depth"), "=", 1]], "11 12", "11 21"],
  operator: [[["size", If(hasLid, "=", "!="), 1]], "11 12", "21 22"],
};

const Pot = defineModel("kiln.pot", {
  string: "Pot",
  fields: { size: fields.integer("Size"), depth: fields.integer("Depth") },
});

const shelves = Object.entries(DOMAINS).map(([name, [domain]]) =>
  defineModel(`kiln.${name}`, {
    string: name,
    fields: {
      room: fields.integer("Room", { default: 2 }),
      lid: fields.many2one("kiln.pot", "Lid"),
      pot: fields.many2one("kiln.pot", "Pot", { domain }),
    },
  })
);

const kiln = defineModule({ name: "kiln", depends: [res], models: [Pot, ...shelves] });

suite("a field's domain", [kiln], (test, site) => {
  test("takes the same targets from a client, whose checks go into SQL, as from code", async () => {
    const shapes = ["11", "12", "21", "22"];
    const pots = await site.admin.model("kiln.pot")
      .create(shapes.map(([size, depth]) => ({ size: +size, depth: +depth })));
    const taken = async (create, lid) => {
      const found = [];
      for (const [at, pot] of pots.entries()) {
        await create([{ lid, pot }]).then(
          () => found.push(shapes[at]),
          (error) => assert.match(error.message, /"Pot"/),
        );
      }
      return found.join(" ");
    };
    for (const [name, [, ...expected]] of Object.entries(DOMAINS)) {
      const asClient = (values) => site.admin.model(`kiln.${name}`).create(values);
      const asCode = (values) => site.run((env) => env.model(`kiln.${name}`).create(values));
      for (const create of [asClient, asCode]) {
        same([await taken(create, pots[0]), await taken(create, null)], expected, name);
      }
    }
  });
});
