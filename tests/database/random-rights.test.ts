import assert from "node:assert/strict";
import postgres from "postgres";
import { Client } from "../support/client.ts";
import { Dice, ROUTES } from "../support/kennel-routes.ts";
import { CANARY, IDS, kennel, MODELS, RELATIONS, someTables } from "../support/kennel.ts";
import { randomness } from "../support/random.ts";
import { permissions } from "../support/restrictions.ts";
import { Oracle } from "../support/rights-oracle.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const POLICIES = 30;
const CALLS_PER_ROUTE = 2;

const random = randomness();
const among = (items) => items[random(items.length)];
const sometimes = (oneIn, make) => random(oneIn) ? [] : Array.from({ length: 1 + random(2) }, make);
const someModes = () => [..."rwcd"].filter(() => random(3)).join("");

function somePolicy() {
  const row = (model, field?) => () => ({
    ...{ model, field, granted: someModes() },
    whose: among(["all", "mine", "mine", "theirs"]),
  });
  const rule = (model) => () => {
    const path = among(["grade", "id", { dog: "house.grade", link: "tag" }[model] ?? "grade"]);
    return {
      ...{
        model,
        path,
        modes: someModes(),
        barred: path.endsWith("grade") ? random(3) : among(IDS),
      },
      whose: among(["global", "global", "all", "mine", "theirs"]),
    };
  };
  const fieldsOf = (model) =>
    model === "link" ? [] : ["name", "secret", "grade", ...Object.keys(RELATIONS[model])];
  return {
    rows: MODELS.flatMap((model) => [
      ...sometimes(model === "link" ? 2 : 4, row(model)),
      ...fieldsOf(model).flatMap((field) => sometimes(6, row(model, field))),
    ]),
    rules: MODELS.flatMap((model) =>
      random(3) ? [rule(model)(), ...sometimes(4, rule(model))] : []
    ),
  };
}

/** Puts a policy in place, and gives the way to take it out. */
async function enact(admin, groups, { rows, rules }) {
  const access = ({ model, field, whose, granted }) => ({
    ...{ model: `kennel.${model}`, field, group: groups[whose] ?? null },
    ...permissions(granted),
  });
  const records = {
    "ir.model.access": rows.filter(({ field }) => !field).map(access),
    "ir.model.field.access": rows.filter(({ field }) => field).map(access),
    "ir.rule.group": rules.map(({ model, whose, modes, path, barred }) => ({
      ...{ name: "Random", model: `kennel.${model}`, ...permissions(modes) },
      ...{ global_p: whose === "global", default_p: whose === "all" },
      groups: [["add", [groups[whose] ?? []].flat()]],
      rules: [["create", [{ domain: JSON.stringify([[path, "!=", barred]]) }]]],
    })),
  };
  const made = [];
  for (const [model, values] of Object.entries(records)) {
    made.push([model, await admin.model(model).create(values)]);
  }
  return async () => {
    for (const [model, ids] of made) await admin.model(model).delete(ids);
  };
}

/** The kennel's tables, past the product. */
function tablesAt(url) {
  const sql = postgres(url, { max: 1 });
  const table = (model) => `littoral.kennel_${model}`;
  const all = MODELS.map((model) =>
    `to_json(array(select t from ${table(model)} t order by id)) ${model}`
  );
  return {
    read: async () => (await sql.unsafe(`select ${all}`, [], { prepare: true }))[0],
    fill: (tables) =>
      sql.unsafe([
        ...MODELS.map((model) => `delete from ${table(model)}`),
        ...MODELS.map((model) =>
          `insert into ${table(model)} select * from json_populate_recordset(
            null::${table(model)}, '${JSON.stringify(tables[model])}');
          select setval('${table(model)}_id_seq', ${IDS.length})`
        ),
      ].join(";")),
    [Symbol.asyncDispose]: () => sql.end(),
  };
}

Deno.test("whatever a user's rights, no route reads or changes what they forbid", async () => {
  await using site = await Site.open([kennel]);
  await using stored = tablesAt(site.url);
  const [mine, theirs] = await site.admin.model("res.group").create([{ name: "A" }, { name: "B" }]);
  const { base, fetch, authorization } = await site.admin.newUser([mine]);
  const traffic = { sent: [], answered: [] };
  const user = new Client(base, async (request) => {
    traffic.sent.push(`${request.method} ${request.url} ${await request.clone().text()}`);
    const response = await fetch(request);
    traffic.answered.push(await response.clone().text());
    return response;
  }, authorization);
  const outcomes = new Set();

  async function attempt(route, policy, before) {
    const dice = new Dice(random, before.tables);
    const isRefused = await ROUTES[route](user, dice, before).then(() => false, (error) => {
      if (error.kind !== "UserError") throw error;
      return true;
    });
    outcomes.add(`${route} ${isRefused ? "refuses" : "passes"}`);
    const after = new Oracle(policy, await stored.read());
    const known = [...dice.sent, ...before.canaries, ...after.canaries];
    const told = traffic.answered.join().match(CANARY) ?? [];
    same(told.filter((canary) => !known.includes(canary)), [], "It told what is hidden.");
    if (JSON.stringify(after.tables) === JSON.stringify(before.tables)) return;
    assert(!isRefused, "It changed something, though it refused.");
    before.checkChanges(after);
    await stored.fill(before.tables);
  }

  for (let count = 0; count < POLICIES; count++) {
    const policy = somePolicy();
    const repeal = await enact(site.admin, { mine, theirs }, policy);
    await stored.fill(someTables(random));
    const before = new Oracle(policy, await stored.read());
    for (const route of Object.keys(ROUTES).flatMap((name) => Array(CALLS_PER_ROUTE).fill(name))) {
      Object.assign(traffic, { sent: [], answered: [] });
      await attempt(route, policy, before).catch((cause) => {
        const scene = JSON.stringify({ ...traffic, policy, tables: before.tables });
        throw new Error(`Policy ${count}, ${route}: ${cause.message}\n${scene}`, { cause });
      });
    }
    await repeal();
  }
  const wanted = Object.keys(ROUTES).flatMap((route) => [`${route} passes`, `${route} refuses`]);
  same(wanted.filter((outcome) => !outcomes.has(outcome)), []);
});
