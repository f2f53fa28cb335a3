import assert from "node:assert/strict";
import { Decimal, defineModel, defineModule, fields, ValidationError } from "littoral";
import { modules } from "../../modules/mod.ts";
import { refused } from "../support/client.ts";
import { cli } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const name = fields.char("Name", { required: true, translate: true });

const Menu = defineModel("diner.menu", {
  string: "Menu",
  fields: {
    name,
    season: fields.selection([["w", "Wintry"], ["s", "Summery"]], "Season"),
    price: fields.numeric("Price"),
    day: fields.date("Day"),
    served: fields.boolean("Served"),
    category: fields.many2one("party.category", "Category"),
    dishes: fields.one2many("diner.dish", "menu", "Dishes"),
  },
});
const Dish = defineModel("diner.dish", {
  string: "Dish",
  fields: {
    name,
    menu: fields.many2one("diner.menu", "Menu"),
    parent: fields.many2one("diner.dish", "Parent"),
    sides: fields.one2many("diner.dish", "parent", "Sides"),
  },
});
Dish.validate(["name"], (dishes) => {
  if (dishes.some(({ name }) => name === "Rat")) throw new ValidationError("Not that.");
});

const diner = defineModule({ name: "diner", depends: modules, models: [Menu, Dish] });

const translate = (admin, texts) =>
  admin.model("ir.translation").create(
    Object.entries(texts).map(([src, value]) => ({ lang: "fr", src, value })),
  );

suite("import and export in a language", [diner], async (test, site) => {
  const { admin } = site;
  const user = await admin.newUser();
  const menusIn = (language, more = {}) =>
    user.withContext({ language, ...more }).model("diner.menu");
  const [menus, french] = [menusIn("en"), menusIn("fr")];
  const last = async (paths, count = 1) =>
    await menus.export_data((await menus.search([], 0, count, [["id", "DESC"]])).reverse(), paths);
  await translate(admin, {
    Name: "Nom",
    Dishes: "Plats",
    Season: "Saison",
    Wintry: "Hivernal",
    Yes: "Oui",
    "Row {row}": "Rangée {row}",
    "{field} (string)": "{field} (libellé)",
    "Expected a number.": "Il faut un nombre.",
  });

  test("headers and labels come in the language, and labels are read in English too", async () => {
    same(
      await french.import_data(["name", "season.translated", "served"], [["A", "hivernal", "OUI"], [
        "B",
        "Wintry",
        "no",
      ]]),
      2,
    );
    same(await last(["season", "served"], 2), [["w", true], ["w", false]]);
    const paths = ["name", "season.translated", "dishes/name:lang=de"];
    same(await french.export_data_domain([["name", "=", "A"]], paths, 0, null, null, true), [
      ["Nom", "Saison (libellé)", "Plats/Nom (Deutsch)"],
      ["A", "Hivernal", ""],
    ]);
    await refused(
      french.import_data(["name", "price"], [["C", "x"]]),
      /Rangée 1, .*Il faut un nombre/,
    );
  });

  test("numbers and dates are read as the web client exports them, with its locale or without", async () => {
    const cases = [
      ["fr", "1\u202f234,5", "03/02/2024", "1234.5"],
      ["fr", "1,234", "3 févr. 2024", "1.234"],
      ["fr", "1.234", "2024-02-03", "1.234"],
      ["de", "1.234", "03.02.2024", "1234"],
      ["de", "1234.5", "3. Februar 2024", "1234.5"],
      ["en", "1,234", "2024-02-03", "1234"],
      ["fa", (-1234.5).toLocaleString("fa"), "۲۰۲۴/۰۲/۰۳", "-1234.5"],
    ];
    for (const [language, price, day, expected] of cases) {
      await menusIn(language, { client: "c" }).import_data(["name", "price", "day"], [[
        "N",
        price,
        day,
      ]]);
      same((await last(["price", "day"]))[0].map(String), [expected, "2024-02-03"], price);
    }
    await menusIn("de").import_data(["name", "price"], [["Of a program", "1.234"]]);
    same(await last(["price"]), [[new Decimal("1.234")]]);
  });

  test("a path names a language at any depth, and importing again adds nothing", async () => {
    const paths = [
      "name",
      "name:lang=fr",
      "dishes/name",
      "dishes/name:lang=fr",
      "dishes/sides/name:lang=de",
    ];
    const rows = [
      ["Lunch", "Midi", "Soup", "Soupe", "Brot"],
      ["", "", "", "", "Salz"],
      ["", "", "Fish", "Poisson", ""],
      ["Supper", "Soir", "Egg", "Œuf", "Senf"],
    ];
    same(await menus.import_data(paths, rows), 2);
    same(await last(paths, 2), rows);
    const again = await last(["id", ...paths], 2);
    again[2][4] = "Truite";
    await menus.import_data(["id", ...paths], again);
    same(await last(["id", ...paths], 2), again);
    await refused(
      menus.import_data(paths, [rows[0], ["", "", "Mouse", "Rat", ""]]),
      /Row 2, column "dishes\/name:lang=fr", value "Rat": Not that/,
    );
  });

  test("the source and its translations may come in any order, in any call", async () => {
    const all = ["name", "name:lang=fr", "name:lang=de"];
    await french.import_data(["name", "name:lang=de", "name:lang=en"], [["Thé", "Tee", "Tea"]]);
    const [[id, ...names]] = await last(["id", ...all]);
    same(names, ["Tea", "Thé", "Tee"]);
    await french.import_data(["id", "name", "name:lang=en"], [[id, "Café", "Coffee"]]);
    same(await last(all), [["Coffee", "Café", "Coffee"]]);
    await menus.import_data(["id", "name:lang=fr"], [[id, ""]]);
    same(await last(all), [["Coffee", "Coffee", "Coffee"]]);
  });

  test("a link is looked up in the language that its path names", async () => {
    await admin.model("party.category").import_data(["name", "name:lang=fr"], [[
      "Cheap",
      "Modique",
    ]]);
    await menus.import_data(["name", "category/name:lang=fr"], [["Snack", "Modique"]]);
    same(await last(["category", "category/name:lang=fr"]), [["Cheap", "Modique"]]);
  });

  test("round trips do not grow with the rows", async () => {
    const paths = ["name", "name:lang=fr", "dishes/name", "dishes/name:lang=de"];
    const trips = async (call) => (await call, site.log.at(-1).round_trips);
    const measure = async (length) => [
      await trips(
        menus.import_data(paths, Array.from({ length }, (_, at) => paths.map((path) => path + at))),
      ),
      await trips(last(paths, length)),
    ];
    same(await measure(40), await measure(2));
  });

  test("a wrong path is refused, and translations take the right to write or to create", async () => {
    await refused(menus.export_data([], ["dishes/name:lang=xx"]), /Column .*no language "xx"/);
    await refused(menus.export_data([], ["price:lang=fr"]), /is not translated/);
    await refused(menus.import_data(["name:lang=fr", "name:lang=fr"], []), /both fill/);
    await admin.model("ir.model.access").make({
      model: "diner.menu",
      perm_read: true,
      perm_create: true,
    });
    await menus.import_data(["name", "name:lang=fr"], [["Own", "Mien"]]);
    const [[id, translated]] = await last(["id", "name:lang=fr"]);
    same(translated, "Mien");
    await refused(menus.import_data(["id", "name:lang=fr"], [[id, "Tien"]]), /may not/);
  });
});

Deno.test("the commands take --language", async () => {
  await using site = await Site.open();
  await translate(site.admin, { Name: "Nom", Gender: "Sexe", Woman: "Femme" });
  const run = (args, input = "") => cli(args, { DATABASE_URL: site.url }, { input });
  const [inFrench, category] = [["--language", "fr"], "party.category"];
  await run(
    ["import", category, "-", ...inFrench],
    "nom;Name (English);name:lang=de\nGros;Large;Groß",
  );
  const { out } = await run([
    "export",
    category,
    "--fields",
    "name,name:lang=en,name:lang=de",
    ...inFrench,
  ]);
  same(out, "Nom,Nom (English),Nom (Deutsch)\r\nGros,Large,Groß\r\n");
  await run(
    ["import", "library.author", "-", ...inFrench],
    "Nom;Sexe;birth_date\nSand;Femme;01/07/1804",
  );
  const [author] = await site.admin.model("library.author").export_data_domain([], [
    "gender",
    "birth_date",
  ]);
  same(author.map(String), ["woman", "1804-07-01"]);
  assert.match(
    (await run(["export", category, "--language", "xx"])).err,
    /--language: There is no language/,
  );
});
