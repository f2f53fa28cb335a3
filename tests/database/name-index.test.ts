import assert from "node:assert/strict";
import { defineModel, defineModule, extendModel, fields, sql } from "littoral";
import { party } from "../../modules/party/mod.ts";
import { randomness } from "../support/random.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const extending = (options) =>
  defineModule({ name: "wider", depends: [party], models: [extendModel("party.party", options)] });

const indexesOf = async (site) =>
  (await site.sql("select indexname from pg_indexes where indexname like '%trigrams'")).length;

const PIECES = [..."abAéÉßıİΣς한%_\\ '&|!:*[]\u0301", "ss", "e", "ab", "mar", "LONG"];
const ORDERS = [null, null, [["id", "DESC"]], [["code", "ASC"]], [["name", "DESC NULLS LAST"]]];

Deno.test("a search by name answers alike with and without its index", async () => {
  const random = randomness();
  const pick = (items) => items[random(items.length)];
  const text = (most = 7) => Array.from({ length: random(most) }, () => pick(PIECES)).join("");
  const foundBy = ["addresses.city", "replaced_by.name", "replaced_by.identifiers.code"];
  await using site = await Site.open([extending({ foundBy })]);
  const values = Array.from({ length: 150 }, (_, at) => ({
    name: at % 9 ? text() : null,
    code: `${text(3)}${at}`,
    active: at % 11 > 0,
    identifiers: [["create", [{ code: `x${text()}` }]]],
    contact_mechanisms: [["create", [{ type: "other", value: `y${text()}` }]]],
    addresses: [["create", [{ city: at % 50 ? text() : "e".repeat(5000) + text() }]]],
  }));
  const ids = await site.admin.model("party.party").create(values);
  const [{ moment }] = await site.sql("select (now() at time zone 'UTC')::text moment");
  await site.sql(`update littoral.party_party set name = reverse(name), replaced_by = id - 1
    where id % 5 = 0; analyze littoral.party_party`);
  const restrict = new Restrictions(site.admin);
  await restrict.rule("party.identifier", [["code", "not like", "%b%"]]);
  await restrict.rule("party.party", [["id", "not in", ids.filter((id) => id % 7 === 0)]]);
  const clerk = await site.admin.newUser();

  const searches = Array.from({ length: 70 }, () => {
    const { name, code, identifiers, addresses } = pick(values);
    const whole = pick([name ?? `[${code}]`, identifiers[0][1][0].code, addresses[0][1][0].city]);
    const part = whole.slice(-9).slice(random(3)).slice(0, 1 + random(6));
    const escaped = part.replace(/[%_\\]/g, "\\$&");
    const pattern = pick([
      `%${escaped}%`,
      `% ${escaped.toUpperCase()} %`,
      `${part}%%`,
      `%${text(4)}%%`,
    ]);
    const clause = ["rec_name", random(8) ? "ilike" : "not ilike", pattern];
    const other = pick([["rec_name", "ilike", `%${text(3)}%%`], ["code", "like", "%7"]]);
    return {
      domain: pick([[clause], [clause], [clause], [clause], [clause, other], [
        "OR",
        clause,
        other,
      ]]),
      page: [pick([0, 0, 1, 5]), pick([null, 1, 3, 10, 1000]), pick(ORDERS)],
      context: random(8) ? {} : { _datetime: Temporal.PlainDateTime.from(moment) },
    };
  });
  const answersOf = async (client) => {
    const answers = [];
    for (const { domain, page, context } of searches) {
      answers.push(await client.withContext(context).model("party.party").search(domain, ...page));
    }
    return answers;
  };
  same(await indexesOf(site), 6);
  const indexed = await answersOf(clerk);
  assert(indexed.filter((found) => found.length).length > 25);

  await using plain = new Site(site.url, [extending({ foundBy, nameIndex: false })]);
  await plain.migrate();
  same(await indexesOf(plain), 0);
  (await answersOf(plain.serving(clerk))).forEach((found, at) =>
    same([searches[at].domain, indexed[at]], [searches[at].domain, found])
  );
});

const Ship = defineModel("port.ship", {
  string: "Ship",
  nameIndex: true,
  foundBy: ["flags.code"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { index: true }),
    flags: fields.one2many("port.flag", "ship", "Flags"),
  },
});
// The index also serves the domain that an override gives.
Ship.override("search", (next, domain) => next([domain, ["name", "!=", "Wreck"]]));
const Flag = defineModel("port.flag", {
  string: "Flag",
  fields: { ship: fields.many2one("port.ship", "Ship"), code: fields.char("Code") },
});
const port = defineModule({ name: "port", depends: [party], open: true, models: [Ship, Flag] });

/** Some words, the size of their page, the most rows that the search may read, and more clauses. */
const SEARCHES = [
  ["C4CA4", 10, 150],
  ["n9996", 10, 150],
  ["nobody", 1000, 150],
  ["zq", 1000, 150],
  ["a", 10, 200],
  ["sa", 200, 2000],
  ["ltd", 50, 1500],
  ["fff", 1000, 300],
  // The first records hold it, and too few of them.
  ["00", 100, 6000],
  ["ltd abc", 1000, 1500],
  ["sa", 1000, 150, ["id", "in", [1, 2, 4]]],
];

Deno.test("a search by name among many records reads few rows", async (t) => {
  await using site = await Site.open([port]);
  await site.sql(`insert into littoral.port_ship (name)
      select left(md5(n::text), 5) || case when n % 2 = 0 then ' SA' when n % 10 = 1 then ' Ltd' else '' end
      from generate_series(1, 10000) n;
    insert into littoral.port_flag (ship, code) select id, 'N' || id from littoral.port_ship where id % 4 = 0;
    analyze littoral.port_ship, littoral.port_flag`);
  const rowsRead = sql`select sum(pg_stat_get_xact_tuples_fetched(oid) +
      case relkind when 'r' then pg_stat_get_xact_tuples_returned(oid) else 0 end)::integer count
    from pg_class where relname ~ '^port_'`;

  for (const plan of ["force_generic_plan", "force_custom_plan"]) {
    await t.step(plan, () =>
      site.run(async (env) => {
        await env.query(sql`select set_config('plan_cache_mode', ${plan}, true)`);
        for (const [text, limit, most, ...more] of SEARCHES) {
          const search = async (clauseOf) => {
            const domain = [...text.split(" ").map((word) => clauseOf(`%${word}%`)), ...more];
            return (await env.model("port.ship").search(domain, { limit })).map(({ id }) => id);
          };
          const [before] = await env.query(rowsRead);
          const found = await search((word) => ["rec_name", "ilike", word]);
          const [after] = await env.query(rowsRead);
          assert(after.count - before.count < most, `${text}: ${after.count - before.count} rows`);
          const plain = await search((
            word,
          ) => ["OR", ["name", "ilike", word], ["flags.code", "ilike", word]]);
          same([text, found], [text, plain]);
        }
      }));
  }

  await t.step("a text that no index can hold is warned of, and still sought", async () => {
    const motto = fields.char("Motto", { translate: true });
    const models = [extendModel("port.ship", { fields: { motto }, foundBy: ["motto"] })];
    await using wider = new Site(site.url, [
      defineModule({ name: "wider", depends: [port], models }),
    ]);
    const before = await indexesOf(site);
    assert.match((await wider.migrate()).warnings.join(), /port.ship gets no `nameIndex`/);
    same(await indexesOf(site), before - 2);
    const ships = wider.serving(site.admin).model("port.ship");
    const id = await ships.make({ motto: "Onward" });
    same(await ships.search([["rec_name", "ilike", "onw%"]]), [id]);
  });
});
