// The two promises: what a release stored opens whole, and what was written against it still works.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { defineModel, defineModule, extendModel, fields } from "littoral";
import postgres from "postgres";
import { decodeWire } from "../../lib/wire/json.ts";
import { party } from "../../modules/party/mod.ts";
import { res } from "../../modules/res/mod.ts";
import { Client, refused } from "../support/client.ts";
import { latin1Database, newDatabase } from "../support/database.ts";
import { ROOT, Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { modulesOf } from "./scene.ts";
import { itemized, surfaceOf } from "./surface.ts";

const RELEASES = readdirSync(import.meta.dirname, { withFileTypes: true })
  .filter((entry) => entry.isDirectory()).map(({ name }) => name);
assert(RELEASES.includes("21b2f15"));

async function restored(dump: string, given?: string): Promise<string> {
  const url = given ?? await newDatabase();
  const sql = postgres(url, { max: 1, onnotice() {} });
  await sql.unsafe(dump);
  // As if the upgrade came on the day of the recording.
  for (const table of ["ir_session", "ir_session_wizard"]) {
    await sql.unsafe(`update littoral.${table} set expires_at = now() + interval '2 days'`);
  }
  await sql.end();
  return url;
}

/** Later modules may add to a list, such as the administrator's groups. */
function kept(record, released) {
  return Object.fromEntries(
    Object.entries(record).map(([name, value]) => [
      name,
      Array.isArray(value) ? released[name].filter((id) => value.includes(id)) : value,
    ]),
  );
}

for (const release of RELEASES) {
  const path = (name) => join(ROOT, "tests/releases", release, name);
  const read = (name) => readFileSync(path(name), "utf8");

  Deno.test(`a database of release ${release}`, async (t) => {
    const { records, sessions, ...scene } = decodeWire(read("stored.json"));
    const url = await restored(read("database.sql"), await newDatabase());
    await using site = new Site(url, await modulesOf(path("")));
    await site.migrate();
    const as = (authorization) => new Client(site.visitor.base, site.app.fetch, authorization);
    const [admin, clerk] = [as(sessions.admin), as(sessions.clerk)];
    site.admin = admin;

    await t.step("reads as it did, under the same login", async () => {
      assert(Object.values(records).flat().length > 100);
      for (const [model, released] of Object.entries(records)) {
        const ids = released.map(({ id }) => id);
        const found = await admin.model(model).read(ids, Object.keys(released[0] ?? {}));
        same(found.map((record, at) => kept(record, released[at])), released, model);
      }
    });

    await t.step("needs no second migration", async () => same((await site.migrate()).changes, []));

    await t.step("stays in English, and offers French and German", async () => {
      const users = clerk.model("res.user");
      const { language, locale } = await users.get_preferences(true);
      same([language, locale.date, locale.decimal_point], ["en", "%Y-%m-%d", "."]);
      const { selection } = (await users.get_preferences_fields_view()).fields.language;
      same(selection.map(([code]) => code), [null, "de", "en", "fr"]);
      await users.set_preferences({ language: "de" });
      same((await users.get_preferences(true)).locale.date, "%d.%m.%Y");
    });

    await t.step("knows its passwords and keys, and keeps its guards", async () => {
      const byPassword = await site.visitor.login(scene.clerk.login, scene.clerk.password);
      for (const user of [clerk, byPassword, as(`Bearer ${scene.key}`)]) {
        same(await user.model("library.editor").search([]), [1]);
        await refused(user.model("library.author").one(1, "birth_date"), /may not read/);
        await refused(user.model("library.genre").make({ name: "New" }), /may not create/);
      }
    });

    await t.step("lets its wizard go on", async () => {
      const parameters = { number_of_exemplaries: 2, identifier_start: "LATER-" };
      const method = "wizard.library.book.create_exemplaries.execute";
      await admin.call(method, scene.wizard, { parameters }, "create_exemplaries");
      const made = [["book", "=", scene.book], ["identifier", "like", "LATER-%"]];
      same(await admin.model("library.book.exemplary").search_count(made), 2);
    });

    await t.step("runs its waiting task, once", async () => {
      await site.sql("update littoral.ir_cron set active = false");
      same([(await site.app.drain()).done, (await site.app.drain()).done], [1, 0]);
      same(await admin.model("library.user.checkout").one(scene.loan, "reminder_count"), 1);
    });

    await t.step("shows its button presses in the event log, below the new events", async () => {
      const loans = admin.model("library.user.checkout");
      await loans.write([scene.loan], { return_date: await loans.one(scene.loan, "return_date") });
      const ofLoan = [["resource", "=", `library.user.checkout,${scene.loan}`]];
      const events = await admin.model("ir.model.log")
        .search_read(ofLoan, 0, null, null, ["event", "action", "user"]);
      same(events.map(({ event }) => event), ["write", "button"]);
      same(events[1], { id: 1, event: "button", action: "Remind", user: 1 });
    });

    await t.step("begins the history of its parties with what they are", async () => {
      const { id, name, addresses } = records["party.party"].findLast(({ addresses }) =>
        addresses.length
      );
      await admin.model("party.party").write([id], { name: "Renamed" });
      const [, [_datetime], ...earlier] = await admin.model("party.party").history_revisions([id]);
      const then = admin.withContext({ _datetime }).model("party.party");
      same([await then.one(id, "name", "addresses"), earlier], [{ name, addresses }, []]);
    });

    await t.step("keeps each address's name and street, as its other parts change", async () => {
      const { id, name, street } = records["party.address"].find(({ street }) => street);
      const addresses = clerk.model("party.address");
      await addresses.write([id], { name, city: "Ys", street_name: null });
      same(await addresses.one(id, "name", "street"), { name, street });
      await addresses.write([id], { name: "Mill", street: "1 Hill" });
      assert.match(await addresses.one(id, "full_address"), /^Mill\n1 Hill\n/);
    });

    await t.step("takes new records beside the old", async () => {
      const party = await admin.model("party.party").make({ name: "Later" });
      const codes = records["party.party"].map(({ code }) => Number(code));
      same(await admin.model("party.party").one(party, "code"), String(Math.max(...codes) + 1));
    });

    await t.step("still has every export, command, setting, route, field and id", async () => {
      const today = new Set(itemized(await surfaceOf(site)));
      const released = itemized(read("surface.txt").trim().split("\n"));
      same(released.filter((line) => !today.has(line)), []);
    });
  });

  Deno.test(`a database of release ${release} in Latin-1 opens`, async () => {
    const dump = read("database.sql").replace(/[^\0-\xff]/gu, "?");
    const url = await restored(dump, await latin1Database());
    await using site = new Site(url, await modulesOf(path("")));
    await site.migrate();
    const { admin } = decodeWire(read("stored.json")).sessions;
    const user = new Client(site.visitor.base, site.app.fetch, admin);
    const countries = user.model("country.country");
    const id = await countries.make({ name: "Belgium", code: "BE" });
    same(await countries.one(id, "rec_name"), "Belgium");
    same(await user.model("product.uom").search_count([["symbol", "=", "kW·h"]]), 1);
  });

  // tests/slow compiles them, and the app has tests of its own.
  Deno.test(`programs written against release ${release} run`, async () => {
    const variables = { DATABASE_URL: await newDatabase() };
    await using server = await Server.start(["start"], variables, path("app/main.ts"));
    const clerk = await (await server.visitor.login()).newUser();
    const customer = await clerk.model("party.party").make({ name: "Ada Quill" });
    const repairs = clerk.model("workshop.repair");
    same(await repairs.one(await repairs.make({ customer, bicycle: "Red" }), "bicycle"), "Red");
  });
}

// PostgreSQL opens no folder of another major version.
Deno.test("the embedded database is of the major version that releases wrote", async () => {
  await using embedded = await PGlite.create();
  const { rows } = await embedded.query("show server_version_num");
  same(Math.floor(rows[0].server_version_num / 10_000), 19);
});

Deno.test("an app keeps its data under names that bundled modules have taken since", async () => {
  const path = join(ROOT, "tests/releases/21b2f15");
  const url = await restored(`${readFileSync(join(path, "database.sql"), "utf8")};
    alter table littoral.party_party add email text default 'own@example.com';
    alter table littoral.party_address add country text default 'Ys';
    create table littoral.country_country (
      id integer generated by default as identity primary key, name text);
    insert into littoral.country_country (name) values ('Atlantis')`);
  const others = await modulesOf(path);
  const app = (module, model, field) => {
    const formerly = (name, former) => name === former ? {} : { renamedFrom: former };
    const models = [
      defineModel(model, {
        string: "Land",
        fields: { name: fields.char("Name") },
        ...formerly(model, "country.country"),
      }),
      extendModel("party.party", { fields: { email: fields.char("E-mail") } }),
      extendModel("party.address", {
        fields: { [field]: fields.char("Land", formerly(field, "country")) },
      }),
    ];
    return [...others, defineModule({ name: module, depends: [res, party], models })];
  };
  const migrate = async (modules) => {
    await using site = new Site(url, modules);
    return await site.migrate();
  };
  await assert.rejects(migrate(app("country", "geo.land", "land")), /Give yours another name/);
  await assert.rejects(migrate(app("geo", "country.country", "land")), /renamedFrom: "country.c/);
  await assert.rejects(migrate(app("geo", "geo.land", "country")), /renamedFrom: "country"/);

  await using site = new Site(url, app("geo", "geo.land", "land"));
  await site.migrate();
  same((await site.migrate()).changes, []);
  const { sessions } = decodeWire(readFileSync(join(path, "stored.json"), "utf8"));
  const admin = new Client(site.visitor.base, site.app.fetch, sessions.admin);
  const first = async (model, ...names) =>
    await admin.model(model).one((await admin.model(model).search([]))[0], ...names);
  same(await first("party.party", "email"), "own@example.com");
  same(await first("party.address", "land", "country"), { land: "Ys", country: null });
  same(await first("geo.land", "name"), "Atlantis");
  same(await admin.model("country.country").search([["name", "=", "Atlantis"]]), []);
});
