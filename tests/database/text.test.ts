import { defineModule, extendModel, fields, sql } from "littoral";
import { startApp } from "littoral/testing";
import { party } from "../../modules/party/mod.ts";
import { refused } from "../support/client.ts";
import { direct, latin1Database, newDatabase } from "../support/database.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const Party = extendModel("party.party", {
  foundBy: ["addresses.city"],
  fields: { alias: fields.char("Alias", { unaccented: true }) },
});
const aliases = defineModule({ name: "aliases", depends: [party], models: [Party] });

const IN_ORDER = ["aalto", "Åberg", "Baker", "de Wit", "Éluard", "Evans", "Øst", "zorn", "Ωμέγα"];

/** Names, each with what a user may type to find it. */
const SOUGHT = {
  "José Núñez": ["jose nunez", "NÚÑEZ", "  José ", "Nu\u0301n\u0303ez"],
  "Ame\u0301lie": ["amélie", "AMELIE"],
  "Ο δρόμος": ["ΔΡΌΜΟΣ", "δρομοσ", "ΔΡΟΜΟΣ"],
  "Ёлка и Сын": ["елка", "СЫН"],
  "Işık İnce": ["isik ince", "IŞIK"],
  "Großmann": ["GROSSMANN"],
  "Łukasz Sørensen": ["lukasz sorensen"],
  "Đặng Thị": ["dang thi"],
  "Արամ": ["ԱՐԱՄ"],
  "O’Hara": ["o'hara"],
  "한국 상사": ["한국"],
  "ガス": ["ガス"],
  "100% _wool_": ["0% _w"],
  "back\\slash": ["k\\s"],
};

async function namesOf(call, domain = [], order = null) {
  const found = await call("model.party.party.search_read", domain, 0, null, order, ["name"]);
  return found.map(({ name }) => name);
}

async function checkSearch(call) {
  await call("model.party.party.create", Object.keys(SOUGHT).map((name) => ({ name })));
  for (const [name, texts] of Object.entries(SOUGHT)) {
    for (const text of texts) {
      const found = await call("model.party.party.autocomplete", text);
      same([text, found.map(({ name }) => name)], [text, [name]]);
    }
  }
}

async function checkOrder(call) {
  await call("model.party.party.create", IN_ORDER.toReversed().map((name) => ({ name })));
  const own = ["name", "in", IN_ORDER];
  same(await namesOf(call, [own]), IN_ORDER);
  same(await namesOf(call, [own], [["rec_name", "DESC"]]), IN_ORDER.toReversed());
  same(await namesOf(call, [own, ["name", ">", "de Wit"]]), IN_ORDER.slice(4));
}

async function checkIndex(env) {
  await env.execute(sql`insert into littoral.party_party (name, active)
    select md5(n::text), true from generate_series(1, 3000) n`);
  await env.execute(sql`analyze littoral.party_party`);
  const scans = async () =>
    (await env.query(
      sql`select pg_stat_get_xact_numscans('littoral.party_party_name_order'::regclass)::integer n`,
    ))[0].n;
  const before = await scans();
  await env.model("party.party").search([], { limit: 20 });
  same(await scans() > before, true);
}

suite("text", [aliases], async (test, site) => {
  const user = await site.admin.newUser();
  const call = user.call.bind(user);
  const [parties, categories] = [user.model("party.party"), user.model("party.category")];

  test("a search by name ignores accents, case and spaces around it", () => checkSearch(call));
  test("text sorts as in a dictionary", () => checkOrder(call));

  test("=, like, and ilike on a plain field stay exact", async () => {
    const id = await parties.make({ name: "Renée", alias: "Zoë" });
    for (
      const [clause, isFound] of [
        [["rec_name", "=", "Renée"], true],
        [["rec_name", "=", "Renee"], false],
        [["rec_name", "=", "Renée "], false],
        [["rec_name", "like", "Renee"], false],
        [["rec_name", "like", "renée"], false],
        [["rec_name", "not ilike", "renee"], false],
        [["rec_name", "ilike", "ren_e"], true],
        [["name", "ilike", "renee"], false],
        [["name", "ilike", "renée"], true],
        [["alias", "ilike", " ZOE "], true],
        [["alias", "not ilike", "zoe"], false],
        [["alias", "like", "Zoe"], false],
        [["alias", "=", "Zoe"], false],
      ]
    ) {
      same([clause, await parties.search([["id", "=", id], clause])], [
        clause,
        isFound ? [id] : [],
      ]);
    }
  });

  test("a name is also sought through a link, and in foundBy as far as the user may", async () => {
    const id = await parties.make({
      name: "Mühle",
      code: "K-77",
      addresses: [["create", [{ city: "Zürich" }]]],
    });
    const byName = (operator, text) =>
      parties.search([["id", "=", id], ["rec_name", operator, text]]);
    same(await user.model("party.address").search_count([["party", "ilike", "muhle"]]), 1);
    same([await byName("ilike", "k-77"), await byName("=", "K-77")], [[id], [id]]);
    same([await byName("ilike", "zurich"), await byName("not ilike", "k-77")], [[id], []]);
    same(await byName("not ilike", "bern"), [id]);

    await using restrict = new Restrictions(site.admin);
    await restrict.field("party.party", "code", "");
    await restrict.model("party.address", "");
    same([await byName("ilike", "k-77"), await byName("ilike", "zurich")], [[], []]);
    same(await byName("ilike", "muhle"), [id]);
  });

  test("a category is named by its path, and found by that or by its own name", async () => {
    const [buyers, sellers] = await categories.create([{ name: "Buyers" }, { name: "Sellers" }]);
    const near = await categories.create(
      [buyers, sellers].map((parent) => ({ name: "Near", parent })),
    );
    const deep = await categories.make({ name: "Café", parent: near[0] });
    same(
      (await categories.read([buyers, ...near, deep], ["rec_name"])).map((each) => each.rec_name),
      [
        "Buyers",
        "Buyers / Near",
        "Sellers / Near",
        "Buyers / Near / Café",
      ],
    );
    same(await categories.search([["rec_name", "=", "Sellers / Near"]]), [near[1]]);
    same(await categories.search([["rec_name", "=", "Near"]]), near);
    same(await categories.search([["rec_name", "ilike", "%near / cafe"]]), [deep]);
  });

  test("a line break in a char becomes a space, and stays in a text", async () => {
    const address = await user.model("party.address").make({
      party: await parties.make({ name: "Harbour \r\n Stores\n" }),
      street: "1 Quay\nLerwick",
    });
    same(await user.model("party.address").one(address, "street"), "1 Quay\nLerwick");
    same(await namesOf(call, [["name", "like", "Harbour%"]]), ["Harbour Stores"]);
  });

  test("a name that is too long for its index is refused by its label", async () => {
    const name = Array.from({ length: 200 }, () => crypto.randomUUID()).join("");
    const tooLong = /"Name" of "Party" is too long/;
    await refused(parties.make({ name, alias: name + name }), tooLong);
    await refused(parties.write([await parties.make()], { name }), tooLong);
  });

  test("an index serves the default order", () => site.run(checkIndex));
});

Deno.test("the embedded database finds and sorts text alike", async () => {
  await using app = await startApp([party]);
  const call = app.admin.call.bind(app.admin);
  await checkSearch(call);
  await checkOrder(call);
  await app.run(checkIndex);
});

Deno.test("a server without ICU still finds names and sorts by an index", async () => {
  const url = await newDatabase();
  await direct(url, "delete from pg_collation where collprovider = 'i' or collname ~ '^en_US'");
  await using site = await Site.open([party], {}, url);
  const call = site.admin.call.bind(site.admin);
  await checkSearch(call);
  await site.run(checkIndex);
});

Deno.test("a database that is not in UTF-8 still ignores letter case", async () => {
  await using site = await Site.open([party], {}, await latin1Database());
  const parties = site.admin.model("party.party");
  const id = await parties.make({ name: "Émile Roux" });
  same(await parties.search([["rec_name", "ilike", " éMILE r%"]]), [id]);
});
