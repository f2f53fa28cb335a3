import assert from "node:assert/strict";
import { Decimal, Temporal } from "littoral";
import { refused } from "../support/client.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { annex } from "../support/specimen.ts";

suite("import_data", [annex], async (test, site) => {
  const { admin } = site;
  const [categories, products, orders, specimens] = [
    ...["shop.category", "shop.product", "shop.order", "annex.specimen"],
  ].map((name) => admin.model(name));
  const [tools, saws] = await categories.create(
    ["Tools", "Saws, fine", "Twice", "Twice"].map((name) => ({ name })),
  );
  const saw = await products.make({ name: "Saw" });
  const last = async (model) => (await model.search([], 0, 1, [["id", "DESC"]]))[0];
  const exported = (model, name, paths) => model.export_data_domain([["name", "=", name]], paths);

  const CELLS = {
    name: [" S ", "S"],
    flag: ["True", true],
    count: ["-12", -12],
    ratio: ["1.234", 1.234],
    amount: ["1.10", new Decimal("1.10")],
    story: [" a\nb ", " a\nb "],
    day: ["2020-04-03", day("2020-04-03")],
    moment: [
      "2020-04-03 05:06:07.000008",
      Temporal.PlainDateTime.from("2020-04-03T05:06:07.000008"),
    ],
    clock: ["05:06:07", Temporal.PlainTime.from("05:06:07")],
    span: ["26:30", Temporal.Duration.from("P1DT2H30M")],
    blob: ["AQI=", Uint8Array.of(1, 2)],
    taste: ["sweet", "sweet"],
    tastes: ['sweet,"Sour, very"', ["sour", "sweet"]],
    colour: ["Green", "g"],
    origin: ["shop.category,Saws, fine", `shop.category,${saws}`],
    category: ["Saws, fine", saws],
    twin: ["Saw", saw],
    tags: ['Tools,"Saws, fine"', [tools, saws]],
  };
  const paths = Object.keys(CELLS);
  const values = Object.fromEntries(paths.map((path) => [path, CELLS[path][1]]));

  test("text becomes a value of each type", async () => {
    same(await specimens.import_data(paths, [paths.map((path) => CELLS[path][0])]), 1);
    same(await specimens.one(await last(specimens), ...paths), values);
  });

  test("what export_data gives is taken back", async () => {
    await specimens.import_data(paths, await specimens.export_data([await last(specimens)], paths));
    same(await specimens.one(await last(specimens), ...paths), values);
  });

  test("an id updates its record, and an empty cell empties its field", async () => {
    const id = await last(specimens);
    const row = (id, name) => [id, name, ...paths.slice(1).map(() => "")];
    same(await specimens.import_data(["id", ...paths], [row(`${id}`, "Old"), row("", "New")]), 2);
    const blank = Object.fromEntries(paths.map((path) => [path, null]));
    same(await specimens.one(id, ...paths), { ...blank, name: "Old", flag: false, tags: [] });
    await refused(
      specimens.import_data(["id", "name"], [[id, "A"], ["99999", "B"]]),
      /Row 2, column "id", value "99999": .* does not exist/,
    );
  });

  test("lines follow their record, at any depth", async () => {
    const paths = ["name", "lines/label", "lines/product", "lines/parts/name"];
    const rows = [
      ["O", "a", "Saw", "x"],
      ["", "", "", "y"],
      ["", "b", "", ""],
      ["P", "", "", ""],
    ];
    same(await orders.import_data(paths, [...rows, [""]]), 2);
    same(await orders.export_data_domain([], paths), rows);
  });

  test("a line's id updates it, but only under its own record", async () => {
    const paths = ["id", "lines/id", "lines/label"];
    const [[order, line]] = await exported(orders, "O", paths);
    await orders.import_data(paths, [[order, line, "A"], ["", "", "c"]]);
    same(await exported(orders, "O", ["lines/label"]), [["A"], ["b"], ["c"]]);
    await refused(
      orders.import_data(paths, [[await last(orders), line, "Mine"]]),
      /Row 1, column "lines\/id", .* no line with this id/,
    );
  });

  test("a target is found by any field, by its declared id, or on rows below", async () => {
    const paths = ["name", "category/id", "shelves/name"];
    const rows = [["Axe", tools, "Tools"], ["", "", "Saws, fine"]];
    await products.import_data(paths, rows);
    same(await exported(products, "Axe", paths), rows);
    const users = admin.model("res.user");
    await users.import_data(["login", "groups:id"], [["root", "res.group_admin"]]);
    same(await users.export_data([await last(users)], ["groups"]), [["Administration"]]);
    await refused(users.import_data(["login", "groups:id"], [["x", "res.user_admin"]]), /declared/);
  });

  test("a row may name a record that another row makes", async () => {
    const rows = [["Leaf", "Twig"], ["Twig", "Trunk"], ["Trunk", "Tools"]];
    await categories.import_data(["name", "parent"], rows);
    same(await exported(categories, "Leaf", ["parent/parent/parent"]), [["Tools"]]);
    await refused(
      categories.import_data(["name", "parent"], [["Hen", "Egg"], ["Egg", "Hen"]]),
      /Row 2, column "parent", value "Hen": .* own ancestor/,
    );
    await refused(categories.import_data(["name", "parent"], [["A", "B"]]), /Row 1.*No record/);
  });

  test("a searcher of names is asked, and an inactive record comes last", async () => {
    const accounts = admin.model("annex.account");
    await accounts.make({ code: "40", name: "Sales" });
    await accounts.import_data(["code", "name", "mirror"], [["60", "Costs", "40"]]);
    await accounts.import_data(["code", "name", "mirror"], [["61", "Fees", "[40] Sales"]]);
    same(await accounts.export_data_domain([], ["mirror"]), [[""], ["[40] Sales"], ["[40] Sales"]]);
    const [, gone] = await products.create(
      ["Saw", "Gone"].map((name) => ({ name, active: false })),
    );
    await orders.import_data(["name", "lines/product"], [["Q", "Saw"], ["", "Gone"]]);
    same(await exported(orders, "Q", ["lines/product/id"]), [[saw], [gone]]);
  });

  test("an error names row, column and value, and keeps nothing", async () => {
    const cases = [
      ["category", "Nothing", /No record of "Category" has the name "Nothing"/],
      ["category", "Too_s", /No record/],
      ["category", "T%", /No record/],
      ["category", "Twice", /2 records of "Category"/],
      ["shelves", "Tools,Nothing", /has the name "Nothing"/],
      ["stock", "1.5", /whole number/],
      ["stock", "1,234", /whole number/],
      ["stock", "9999999999", /out of range/],
      ["fragile", "perhaps", /yes or no/],
      ["launched", "2023-02-31", /a date that exists/],
      ["launched", "03/04/2020", /such as 2020-12-31/],
      ["size", "Huge", /one of "s", "l"/],
      ["picture", "?", /base64/],
      ["price", "1.234", /more than 2 decimal places/],
      ["code", "toolong", /longer than 4/],
      ["stock", "-101", /too far below zero/],
    ];
    const before = await products.search_count([]);
    for (const [path, cell, fault] of cases) {
      const rows = Array.from({ length: 9 }, (_, at) => [`P${at}`, at === 6 ? cell : ""]);
      const { message } = await refused(products.import_data(["name", path], rows), fault);
      assert(message.includes(`Row 7, column "${path}", value "${cell}": `), message);
    }
    await refused(
      products.import_data(["name", "code"], [["A", "1"], ["B", "2"], ["C", "1"]]),
      /Row 3, column "code", value "1": This code is taken/,
    );
    await refused(
      products.import_data(["name", "code"], [["A", "1"], ["", "2"]]),
      /Row 2, column "name", value "": .* needs a value/,
    );
    same(await products.search_count([]), before);
  });

  test("also for a module's own check, and for one line among many", async () => {
    await refused(
      specimens.import_data(["name", "ratio", "count"], [["A", "1", "1"], ["B", "1", "13"]]),
      /Row 2, column "count", value "13": That is unlucky/,
    );
    await refused(
      orders.import_data(["name", "lines/label"], [["R", "a"], ["S", "a"], ["", "b"], ["", "a"], [
        "",
        "c",
      ]]),
      /Row 4, column "lines\/label", value "a": The order has this label/,
    );
    await refused(
      admin.model("res.user").import_data(["login", "password"], [["ann", "short"]]),
      /Row 1, column "password": A password needs/,
    );
  });

  test("a warning is put to the user, and the import goes through once it is accepted", async () => {
    const send = () => specimens.import_data(["name", "count"], [["A", "666"]]);
    const { args: [key] } = await refused(send(), /ominous/, "UserWarning");
    await admin.model("res.user.warning").skip(key, false);
    same(await send(), 1);
  });

  test("a text that a spreadsheet has shortened gets one warning for all its cells", async () => {
    const rows = [["A", "12E4", "1E+12", ""], ["B", "4.00638E+12", "", "1,2E+11"]];
    const send = () => specimens.import_data(["name", "story", "ratio", "secret"], rows);
    const { args: [key, message, description] } = await refused(send(), /shortened/, "UserWarning");
    assert.match(message, /^Row 2, column "story", value "4.00638E\+12": /);
    assert.match(description, /Likewise: \(Row 2, column "secret"\)\.$/);
    await admin.model("res.user.warning").skip(key, false);
    same(await send(), 2);
  });

  test("a secret that cannot be read is not shown", async () => {
    for (const cell of [new Decimal("1234.5"), day("1234-05-06")]) {
      const { message } = await refused(
        specimens.import_data(["name", "secret"], [["A", cell]]),
        /Row 1, column "secret": /,
      );
      assert.doesNotMatch(message, /1234/);
    }
  });

  test("among declared ids, a target that has none goes by its name, and stays linked", async () => {
    const [users, groups] = [admin.model("res.user"), admin.model("res.group")];
    const sales = await groups.make({ name: "Sales, north" });
    await users.import_data(["login", "groups:id"], [["mixed", 'res.group_admin,"Sales, north"']]);
    const id = await last(users);
    const before = await users.one(id, "groups");
    same(before.length, 2);
    const rows = await users.export_data([id], ["id", "groups:id"]);
    same(rows, [[id, 'res.group_admin,"Sales, north"']]);
    await users.import_data(["id", "groups:id"], rows);
    same(await users.one(id, "groups"), before);
    await groups.write([sales], { name: "res.group_admin" });
    await refused(users.export_data([id], ["groups:id"]), /no declared id.*"\/id"/);

    const values = { category: tools, origin: `shop.category,${tools}` };
    const specimen = await specimens.make({ name: "Declared", ...values });
    const paths = ["id", "category:id", "origin:id"];
    await specimens.import_data(paths, await specimens.export_data([specimen], paths));
    same(await specimens.one(specimen, "category", "origin"), values);
  });

  test("wrong columns and rows are refused", async () => {
    await refused(products.import_data([], []), /at least one column/);
    await refused(products.import_data(["nope"], []), /Column "nope".*no field/);
    await refused(products.import_data(["twice"], []), /cannot be written/);
    await refused(products.import_data(["size", "size.translated"], []), /both fill/);
    await refused(products.import_data(["category/parent"], []), /cannot be looked up/);
    await refused(products.import_data(["name", "code"], [["A"]]), /Row 1: Expected 2 cells/);
    await refused(products.import_data(["name"], [[{}]]), /Row 1.*Expected text/);
    await refused(specimens.import_data(["origin"], [["Saw"]]), /Row 1.*"model,name"/);
  });

  test("round trips do not grow with the rows", async () => {
    const tripsFor = async (size) => {
      const names = Array.from({ length: size }, (_, at) => `${size}-${at}`);
      const trips = [];
      const counted = async (call) => {
        const result = await call;
        trips.push(site.log.at(-1).round_trips);
        return result;
      };
      await counted(
        categories.import_data(
          ["name", "parent"],
          names.map((name, at) => [name, names[at + 1] ?? ""]),
        ),
      );
      await counted(
        products.import_data(
          ["name", "category", "shelves"],
          names.map((name) => [name, name, name]),
        ),
      );
      await counted(
        orders.import_data(["name", "lines/product"], names.map((name) => [name, name])),
      );
      const paths = ["id", "name", "lines/id", "lines/product"];
      const rows = await counted(orders.export_data_domain([["name", "in", names]], paths));
      await counted(orders.import_data(paths, rows));
      return trips;
    };
    same(await tripsFor(200), await tripsFor(3));
  });
});
