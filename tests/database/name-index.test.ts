import assert from "node:assert/strict";
import { defineModule, extendModel, fields, sql } from "littoral";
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
    where id % 5 = 0`);
  const restrict = new Restrictions(site.admin);
  await restrict.rule("party.identifier", [["code", "not like", "%b%"]]);
  await restrict.rule("party.party", [["id", "not in", ids.filter((id) => id % 7 === 0)]]);
  const clerk = await site.admin.newUser();

  const searches = Array.from({ length: 150 }, () => {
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
    return {
      domain: random(6) ? [clause] : ["OR", clause, ["rec_name", "ilike", `%${text(4)}%%`]],
      page: [random(2), pick([null, 1, 2, 10]), pick([null, [["id", "DESC"]], [["code", "ASC"]]])],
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
  assert(indexed.filter((found) => found.length).length > 75);

  await using plain = new Site(site.url, [extending({ foundBy, nameIndex: false })]);
  await plain.migrate();
  same(await indexesOf(plain), 0);
  (await answersOf(plain.serving(clerk))).forEach((found, at) =>
    same([searches[at].domain, indexed[at]], [searches[at].domain, found])
  );
});

Deno.test("a search by name among many parties reads few rows", async (t) => {
  await using site = await Site.open([party]);
  await site.sql(`set session_replication_role = replica;
    insert into littoral.party_party (name, code, active)
      select left(md5(n::text), 5) || case n % 2 when 0 then ' SA' else '' end, n, true
      from generate_series(1, 20000) n;
    insert into littoral.party_identifier (party, code, active)
      select id, 'N' || code, true from littoral.party_party where id % 4 = 0;
    analyze littoral.party_party, littoral.party_identifier`);
  const counts = sql`select sum(pg_stat_get_xact_blocks_fetched(oid))::integer blocks,
      sum(pg_stat_get_xact_tuples_returned(oid))::integer rows
    from pg_class where relname ~ '^party_(party|identifier)'`;

  for (const plan of ["force_generic_plan", "force_custom_plan"]) {
    await t.step(plan, () =>
      site.run(async (env) => {
        await env.query(sql`select set_config('plan_cache_mode', ${plan}, true)`);
        for (
          const [text, count, mostBlocks] of [
            ["C4CA4", 1, 100],
            ["n19996", 1, 100],
            ["nobody", 0, 100],
            [" sa", 10, 1000],
            ["a", 10, 1000],
            ["zq", 0, 5000],
          ]
        ) {
          const [before] = await env.query(counts);
          const found = await env.model("party.party").search(
            [["rec_name", "ilike", `%${text}%`]],
            {
              limit: 10,
            },
          );
          const [after] = await env.query(counts);
          const [blocks, rows] = [after.blocks - before.blocks, after.rows - before.rows];
          same([text, found.length], [text, count]);
          assert(blocks < mostBlocks && rows < 3000, `${text}: ${blocks} blocks, ${rows} rows`);
        }
      }));
  }

  await t.step("a text that no index can hold is still sought", async () => {
    const motto = fields.char("Motto", { translate: true });
    await using wider = new Site(site.url, [extending({ fields: { motto }, foundBy: ["motto"] })]);
    await wider.migrate();
    const parties = wider.serving(site.admin).model("party.party");
    const id = await parties.make({ code: "M", motto: "Onward" });
    same([await parties.search([["rec_name", "ilike", "onw%"]]), await indexesOf(site)], [[id], 0]);
  });
});
