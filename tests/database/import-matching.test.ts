import { access, defineModel, defineModule, extendModel, fields, rule, sql } from "littoral";
import { refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { annex } from "../support/specimen.ts";

/** Shown as `Parent / Child`, and found by its own name too. */
const Region = defineModel("atlas.region", {
  string: "Region",
  fields: {
    name: fields.char("Name"),
    parent: fields.many2one("atlas.region", "Parent"),
    specimens: fields.one2many("annex.specimen", "region", "Specimens"),
  },
});

Region.compute("rec_name", {
  sql: (region) => sql`concat_ws(' / ', ${region.parent.name}, ${region.name})`,
  search: (operator, operand) => [["name", operator, operand]],
});

const Specimen = extendModel("annex.specimen", {
  fields: { region: fields.many2one("atlas.region", "Region") },
});

const hiding = (model, field, value) =>
  rule(model, `no_${value}`, { name: value, for: "default", domain: [[field, "!=", value]] });

const atlas = defineModule({
  name: "atlas",
  depends: [annex],
  models: [Region, Specimen],
  data: [
    hiding("shop.part", "name", "hidden"),
    hiding("shop.category", "name", "vault"),
    access("annex.specimen", ["write"], { field: "count" }),
  ],
});

suite("what an import matches", [atlas], async (test, site) => {
  const { admin } = site;
  const clerk = await admin.newUser();
  const [orders, categories, regions, specimens] = [
    ...["shop.order", "shop.category", "atlas.region", "annex.specimen"],
  ].map((name) => clerk.model(name));
  const trips = async (call) => (await call, site.log.at(-1).round_trips);
  const stored = (model, domain) => site.run((env) => env.model(model).count(domain));

  test("lines are not doubled at any depth, and none is deleted", async () => {
    const id = await orders.make({ name: "O" });
    const paths = ["id", "lines/quantity", "lines/parts/name"];
    const rows = [[id, 1, "x"], ["", "", "x"], ["", 1, "y"], ["", 2, ""]];
    const after = async (given) => {
      await orders.import_data(paths, given);
      return await orders.export_data([id], paths);
    };
    same(await after(rows), rows);
    same(await after(rows), rows);
    same(await after([[id, 1, "y"]]), rows);
    const grown = [...rows.slice(0, 3), ["", 2, "z"]];
    same(await after([[id, 2, "z"]]), grown);
    same(await after([[id, 2, "z"], [id, 2, "z"]]), [...grown, ["", 2, "z"]]);
  });

  test("a line that a row names by its id is not matched again", async () => {
    const id = await orders.make({ lines: [["create", [{ quantity: 1 }]]] });
    const [line] = await orders.one(id, "lines");
    await orders.import_data(["id", "lines/id", "lines/quantity"], [[id, "", 1], [id, line, 5]]);
    same(await orders.export_data([id], ["lines/quantity"]), [[5], [1]]);
  });

  test("values of every type match however they are spelled, and the line is not written", async () => {
    await categories.create([{ name: "A" }, { name: "B" }]);
    const spellings = {
      name: ["Zoë", " Zoe\u0308"],
      flag: ["no", ""],
      ratio: ["0.1", "0.10"],
      amount: ["5.10", "5.1"],
      story: ["a\nb", "a\r\nb"],
      day: ["2020-04-03", "2020-04-03 00:00"],
      moment: ["2020-04-03 05:06:07.5", "2020-04-03T07:06:07.500+02:00"],
      clock: ["05:06", "05:06:00"],
      span: ["26:30", "95400"],
      blob: ["AQI=", "AQI="],
      tastes: ["sweet,sour", "sour,Sweet"],
      origin: ["shop.category,A", "shop.category,a"],
      category: ["A", "A"],
      tags: ["A,B", "B,A"],
      secret: ["hush", ""],
    };
    const id = await regions.make({ name: "Typed" });
    const paths = ["id", ...Object.keys(spellings).map((name) => `specimens/${name}`)];
    const row = (at) => [id, ...Object.values(spellings).map((cells) => cells[at])];
    for (const at of [0, 1]) await regions.import_data(paths, [row(at)]);
    same(await regions.export_data([id], ["specimens/name", "specimens/write_date"]), [[
      "Zoë",
      "",
    ]]);
    await regions.import_data(paths, [row(1).with(paths.indexOf("specimens/amount"), "51")]);
    same(await specimens.search_count([["region", "=", id]]), 2);
  });

  test("what the user may not read is not compared", async () => {
    const parts = [["create", [{ name: "hidden", count: 7 }]]];
    const [{ id }] = await site.run((env) =>
      env.model("shop.order").create([{ lines: [["create", [{ label: "a", parts }]]] }])
    );
    await orders.import_data(["id", "lines/label", "lines/parts/count"], [[id, "a", 7]]);
    same(await stored("shop.part", [["count", "=", 7]]), 2);

    const region = await regions.make({ name: "Counted" });
    const paths = ["id", "specimens/name", "specimens/count"];
    for (const user of [clerk, clerk, admin]) {
      await user.model("atlas.region").import_data(paths, [[region, "S", 3]]);
    }
    same(await stored("annex.specimen", [["region", "=", region]]), 2);
  });

  const linked = async (path, cell) => {
    await specimens.import_data(["name", path], [["Linked", cell]]);
    const [[name]] = await specimens.export_data_domain([], [path], 0, 1, [["id", "DESC"]]);
    return name;
  };

  test("a name is found in any normal form, then in any letter case", async () => {
    const names = ["Händler", "Cafe\u0301", "Straße", "Κήπος", "Işık", "İzmir", "Tea", "TEA"];
    await site.run((env) =>
      env.model("shop.category").create([...names, "vault"].map((name) => ({ name })))
    );
    const cells = ["Ha\u0308ndler", "Café", "STRASSE", "ΚΉΠΟΣ", "IŞIK", "izmir", "Tea", "TEA"];
    for (const path of ["category", "category/name"]) {
      for (const [at, cell] of cells.entries()) same(await linked(path, cell), names[at]);
    }
    same(await linked("tags", "HÄNDLER,CAFÉ"), "Händler,Cafe\u0301");
    await refused(linked("category", "tea"), /2 records .*: "Tea" \(id \d+\), "TEA" \(id \d+\)/);
    for (const cell of ["Handler", "VAULT", "T_A"]) {
      await refused(linked("category", cell), /No record/);
    }
  });

  test("the whole name comes before what the model's search finds", async () => {
    const rows = [
      ["Docks", "Port"],
      ["Port", "North"],
      ["Port", "South"],
      ["Port", ""],
      ["Quay", "South / Port"],
      ["Hügel", "North"],
      ["Vale", "North"],
      ["Vale", "South"],
      ["North", ""],
      ["South", ""],
    ];
    await regions.import_data(["name", "parent"], rows);
    const parentOf = (name) => regions.export_data_domain([["name", "=", name]], ["parent"]);
    same([await parentOf("Docks"), await parentOf("Quay")], [[["Port"]], [["South / Port"]]]);
    same(await linked("region", "Port"), "Port");
    for (const cell of ["Hügel", "Hu\u0308gel", "hügel", "NORTH / HÜGEL"]) {
      same(await linked("region", cell), "North / Hügel");
    }
    await refused(linked("region", "Vale"), /2 records .*"North \/ Vale".*"South \/ Vale"/);
    await refused(linked("region", "Hugel"), /No record/);
  });

  test("a record that the file makes comes before one in another letter case", async () => {
    await categories.create([{ name: "wood" }, { name: "metal" }]);
    await categories.import_data(["name", "parent"], [["Oak", "Wood"], ["Wood", ""], [
      "Tin",
      "Metal",
    ]]);
    same(await categories.export_data_domain([["name", "in", ["Oak", "Tin"]]], ["parent"]), [[
      "Wood",
    ], ["metal"]]);
  });

  test("round trips do not grow with the rows", async () => {
    const tripsFor = async (size) => {
      const names = Array.from({ length: size }, (_, at) => `r${size}-${at}`);
      const parent = await regions.make({ name: `Top ${size}` });
      const ids = await regions.create(names.map((name) => ({ name, parent })));
      const lines = ids.map((id) => [id, "S"]);
      const links = names.map((name) => ["S", name.toUpperCase()]);
      return [
        await trips(regions.import_data(["id", "specimens/name"], lines)),
        await trips(regions.import_data(["id", "specimens/name"], lines)),
        await trips(specimens.import_data(["name", "region"], links)),
      ];
    };
    same(await tripsFor(100), await tripsFor(3));
  });
});
