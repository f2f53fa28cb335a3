import assert from "node:assert/strict";
import { access, defineModel, Eval, fields, view } from "littoral";
import { Registry } from "../../lib/registry/registry.ts";
import { refused } from "../support/client.ts";
import { ALL, D, inFrench, onFirms, owned, roundTrips } from "../support/firms.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const Coin = defineModel("branch.coin", {
  string: "Coin",
  fields: { name: fields.char("Name"), places: fields.integer("Places") },
});
Coin.unit({ digits: (coin) => coin.places, symbol: (coin) => coin.name, symbolFirst: true });

const Bill = defineModel("branch.bill", {
  string: "Bill",
  fields: { coin: fields.many2one("branch.coin", "Coin") },
});
const Line = defineModel("branch.line", {
  string: "Line",
  accessFrom: "bill",
  fields: {
    bill: owned("branch.bill"),
    note: fields.char("Note"),
    unit: fields.many2one("firm.unit", "Unit"),
    coin: fields.computed(fields.many2one("branch.coin", "Coin")),
    places: fields.computed(fields.integer("Places")),
    coded_places: fields.computed(fields.integer("Places")),
    quantity: fields.float("Quantity", { digits: "unit" }),
    price: fields.numeric("Price", { digits: "coin" }),
    weight: fields.numeric("Weight", { digits: [16, Eval("places", 2)] }),
    volume: fields.numeric("Volume", { digits: [16, Eval("coded_places", 2)] }),
  },
});
const placesOf = async (line) => (await line.unit)?.places ?? 2;
Line.compute("coin", { sql: (line) => line.bill.coin.id });
Line.compute("places", { sql: (line) => line.unit.places });
Line.compute("coded_places", { get: placesOf });
Line.onChangeWith("coded_places", ["unit"], placesOf);

const branch = onFirms({
  models: [Coin, Bill, Line],
  data: [
    access("branch.bill", ALL),
    access("branch.coin", ["read"]),
    view(
      "branch.line",
      "list",
    )`<tree><field name="quantity" symbol="unit"/><field name="price"/></tree>`,
  ],
});

suite("digits from a unit", [branch], async (test, site) => {
  const clerk = await site.admin.newUser();
  const [units, lines] = ["firm.unit", "branch.line"].map((name) => clerk.model(name));
  const [kg, piece, any] = await units.create([
    { name: "kg", places: 2 },
    { name: "piece", places: 0 },
    { name: "any" },
  ]);
  const [euro, yen] = await site.admin.model("branch.coin").create([
    { name: "€", places: 2 },
    { name: "¥", places: 0 },
  ]);
  const [bill, inYen] = await clerk.model("branch.bill").create([{ coin: euro }, { coin: yen }]);

  test("clients get the link's name, its field, and the unit's digits and symbol", async () => {
    const { fields } = await lines.fields_view_get(null, "tree");
    same([fields.quantity.digits, fields.price.digits], ['"unit"', '"coin"']);
    assert(fields.unit && fields.coin);
    same([await units.get_digits(kg), await units.get_symbol(kg, 1)], [[null, 2], ["kg", 1]]);
    same(await clerk.model("branch.coin").get_symbol(yen, -1), ["¥", 0]);
    const french = (await inFrench(site, clerk)).model("firm.unit");
    await french.write([piece], { name: "pièce" });
    same(await french.get_symbol(piece, 1), ["pièce", 1]);
    await refused(units.get_digits(999), /does not exist/);
    await refused(units.get_digits("kg"), /Expected an integer/);
  });

  test("more decimals are refused; with no unit, or no digits, any pass", async () => {
    await refused(lines.make({ bill, unit: kg, quantity: 1.005 }), /"Quantity".* 2 decimal places/);
    await refused(lines.make({ bill: inYen, price: "1.5" }), /"Price".* 0 decimal places/);
    await lines.create([{ bill, quantity: 1.23456 }, { bill, unit: any, quantity: 1.23456 }]);
    const id = await lines.make({ bill, price: "1.500" });
    same(await lines.one(id, "price"), D("1.50"));
    await lines.write([id], { price: "2.000" });
    same(await lines.one(id, "price"), D("2.00"));
  });

  test("a write is checked against the unit that it leaves the record with", async () => {
    for (const name of ["quantity", "weight", "volume"]) {
      const id = await lines.make({ bill, unit: kg, [name]: 1.5 });
      await refused(lines.write([id], { [name]: 1.555 }), /2 decimal places/);
      await refused(lines.write([id], { unit: piece }), /0 decimal places/);
      await lines.write([id], { unit: piece, [name]: 2 });
      await lines.write([id], { unit: kg, [name]: 2.25 });
    }
    const [first, second] = await lines.create([{ bill, price: "1.5" }, { bill: inYen }]);
    await refused(lines.write([first], { bill: inYen }), /0 decimal places/);
    await refused(lines.write([first, second], { price: "2.5" }), /0 decimal places/);
    await refused(lines.write([first], { unit: 999, quantity: 1 }), /does not exist/);
  });

  test("any other write does not check them again", async () => {
    const gram = await units.make({ name: "g", places: 1 });
    const id = await lines.make({ bill, unit: gram, quantity: 0.5, weight: "0.5", volume: "0.5" });
    await units.write([gram], { places: 0 });
    await lines.write([id], { note: "Still fine" });
    await refused(lines.write([id], { quantity: 0.5 }), /0 decimal places/);
  });

  test("a write is two round trips", async () => {
    const id = await lines.make({
      bill,
      unit: kg,
      quantity: 1,
      price: "1",
      weight: "1",
      volume: "1",
    });
    for (
      const values of [{ note: "A" }, { quantity: 2 }, { price: "2" }, { weight: "2" }, {
        unit: kg,
      }]
    ) {
      same(await roundTrips(site, () => lines.write([id], values)), 2, Object.keys(values)[0]);
    }
  });

  test("the coin of an unsaved line follows its unsaved bill", async () => {
    const form = { id: -2, bill: -1, "_parent_bill.coin": yen };
    same((await lines.on_change_with(form, ["coin"])).coin, yen);
  });
});

Deno.test("digits must name a link to units", () => {
  for (const digits of ["nothing", "name", "firm"]) {
    const declared = {
      name: fields.char("Name"),
      firm: fields.many2one("firm.firm", "Firm"),
      size: fields.float("Size", { digits }),
    };
    const models = [defineModel("branch.odd", { string: "Odd", fields: declared })];
    assert.throws(() => new Registry([onFirms({ models })]), /branch.odd.size: .* has unit\(\)/);
  }
});
