import assert from "node:assert/strict";
import postgres from "postgres";
import {
  Decimal,
  defineModel,
  defineModule,
  defineWizard,
  Eval,
  extendModel,
  fields,
  group,
  rule,
  sql,
  StateTransition,
  Temporal,
  UserError,
  view,
  wizardAction,
} from "littoral";
import { startApp } from "littoral/testing";
import { party } from "../../modules/party/mod.ts";
import { refused } from "../support/client.ts";
import { tablesHolding } from "../support/database.ts";
import { randomness } from "../support/random.ts";
import { problem, restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const Party = extendModel("party.party", {
  fields: {
    motto: fields.char("Motto", { translate: true }),
    pin: fields.sha("PIN"),
    decimals: fields.integer("Decimals", { default: 2 }),
    credit: fields.numeric("Credit", { digits: [8, Eval("decimals", 2)] }),
    photo: fields.binary("Photo"),
    found: fields.boolean("Found"),
    parent: fields.many2one("party.party", "Parent"),
    seen: fields.datetime("Seen"),
    mentor: fields.many2one("party.party", "Mentor", { datetimeField: "seen" }),
    homes: fields.one2many("party.address", "party", "Homes", {
      datetimeField: "seen",
      copy: false,
    }),
    cities: fields.computed(fields.char("Cities")),
    loud: fields.computed(fields.char("Loud")),
    pair: fields.computed(fields.char("Pair")),
  },
});
Party.compute("cities", {
  get: async (one) => (await one.addresses).map(({ city }) => city).join(),
});
Party.compute("loud", {
  sql: (one) => sql`upper(${one.name}) || ${one.addresses.count()}`,
  live: true,
});
Party.compute("pair", {
  sql: (one) => sql`${one.name} || ' & ' || ${one.mentor.name}`,
  live: true,
});
Party.button("press", { string: "Press" }, () => "reload");
const shout = (_parties, env) => env.execute(sql`update littoral.party_party set name = 'Raw'`);
Party.method("shout", shout, { params: [], access: "none" });
Party.method("touch", () => null, { params: [], access: "write" });

const Bill = defineModel("past.bill", {
  string: "Bill",
  fields: {
    sent: fields.datetime("Sent"),
    party: fields.many2one("party.party", "Party", { datetimeField: "sent" }),
    payer: fields.many2one("party.party", "Payer"),
    about: fields.reference("About"),
    label: fields.computed(fields.char("Label")),
    greeting: fields.computed(fields.char("Greeting")),
  },
});
Bill.compute("label", { sql: (bill) => bill.party.loud, live: true });
Bill.compute("greeting", { get: async (bill) => `Dear ${(await bill.party).name}` });

const Listing = defineModel("past.listing", {
  string: "Listing",
  kind: "query",
  fields: { name: fields.char("Name") },
});
Listing.from("party.party", { columns: ({ name }) => ({ name }) });

const Rename = defineWizard("past.rename", { start: "run", states: { run: StateTransition() } });
Rename.transition("run", async (wizard, env) => {
  await env.model("party.party").write(await wizard.records("party.party"), { name: "Wizard" });
  return "end";
});

const past = defineModule({
  name: "past",
  depends: [party],
  models: [Party, Bill, Listing],
  wizards: [Rename],
  data: [
    wizardAction(Rename, "act_rename", { name: "Rename", on: ["party.party"] }),
    view("past.bill", "bill_form")`<form><field name="party"/></form>`,
    group("group_guests", "Guests"),
    ["party.party", "past.listing"].map((model, at) =>
      rule(model, `rule_secret_${at}`, {
        name: "Not the secret",
        domain: [["name", "!=", "Secret"]],
        for: ["group_guests"],
      })
    ),
  ],
});

const LONG_AGO = Temporal.PlainDateTime.from("2001-01-01T00:00");

suite("history", [past], async (test, site) => {
  const { admin } = site;
  const clerk = await admin.newUser();
  const guest = await admin.newUser([await site.run((env) => env.ref("past.group_guests"))]);
  const [parties, addresses, bills] = ["party.party", "party.address", "past.bill"].map((name) =>
    clerk.model(name)
  );
  const asOf = (_datetime, model = "party.party", client = clerk) =>
    client.withContext({ _datetime }).model(model);
  const inCode = (work) => site.run((env) => work(env.model("party.party"), env));
  /** Oldest first. */
  const momentsOf = async (id, records = parties) =>
    (await records.history_revisions([id])).map(([moment]) => moment).reverse();
  const versionsOf = async (id, name = "name") =>
    await Promise.all((await momentsOf(id)).map((moment) => asOf(moment).one(id, name)));
  /** A party that has had each of the names. */
  const named = async (first, ...later) => {
    const id = await parties.make({ name: first });
    for (const name of later) await parties.write([id], { name });
    return [id, ...await momentsOf(id)];
  };
  /** Ann of Oldtown, who became Bea of Newtown. */
  const moved = async () => {
    const id = await parties.make({ name: "Ann", addresses: [["create", [{ city: "Oldtown" }]]] });
    const [old] = await parties.one(id, "addresses");
    await parties.write([id], {
      name: "Bea",
      addresses: [["delete", [old]], ["create", [{ city: "Newtown" }]]],
    });
    const [[fresh], [first, second]] = [await parties.one(id, "addresses"), await momentsOf(id)];
    return { id, old, fresh, first, second };
  };

  test("the models that keep it are listed, and the others refuse", async () => {
    same((await clerk.call("model.ir.model.list_history")).sort(), [
      "party.address",
      "party.party",
    ]);
    await refused(bills.history_revisions([1]), /"Bill" keeps no history/);
    await assert.rejects(
      site.run((env) => env.model("past.bill").restore([1], LONG_AGO)),
      /keeps no history/,
    );
  });

  test("revisions are one per record and transaction, newest first, deletions included", async () => {
    const [one, two] = await parties.create([{ name: "One" }, { name: "Two" }]);
    await admin.model("party.party").write([one], { name: "Uno" });
    await parties.delete([one]);
    const revisions = await parties.history_revisions([one, two, one, two + 1]);
    same(revisions.map(([, ...rest]) => rest), [[one, "Clerk"], [one, "Administrator"], [
      two,
      "Clerk",
    ], [one, "Clerk"]]);
    same(revisions[2][0], revisions[3][0]);
    same(await parties.history_revisions([]), []);
    same(await inCode((records) => records.revisions([two])), [{
      id: two,
      moment: revisions[2][0],
      author: "Clerk",
    }]);
  });

  test("a version holds from its microsecond on, and a deleted record is found until it went", async () => {
    const [id] = await named("Early", "Late");
    await parties.delete([id]);
    const [created, written, deleted] = await momentsOf(id);
    const before = (moment) => moment.subtract({ microseconds: 1 });
    for (
      const [moment, name] of [[created, "Early"], [before(written), "Early"], [written, "Late"], [
        before(deleted),
        "Late",
      ]]
    ) {
      same(await asOf(moment).one(id, "name"), name);
      same(await asOf(moment).search([["name", "=", name]]), [id]);
      same(await asOf(moment).search_count([["name", "in", ["Early", "Late"]]]), 1);
    }
    for (const moment of [before(created), deleted, null]) {
      await refused(asOf(moment).one(id, "name"), /does not exist/);
      same(await asOf(moment).search([["id", "=", id]]), []);
    }
    same(await asOf(`${created}Z`).one(id, "name"), "Early");
    for (const moment of ["yesterday", 5, "0000-01-01"]) {
      await refused(asOf(moment).search([]), /_datetime/);
    }
  });

  test("a version is the whole row, as it read at the time", async () => {
    const names = [
      "name",
      "credit",
      "photo",
      "found",
      "pin",
      "active",
      "write_uid",
      "write_date",
      "_timestamp",
    ];
    const id = await parties.make({
      credit: new Decimal("5.1000"),
      photo: new Uint8Array([0, 255]),
      found: true,
      pin: "old",
    });
    const then = await parties.one(id, ...names);
    await parties.write([id], {
      credit: new Decimal(7),
      photo: null,
      found: false,
      active: false,
      pin: "new",
    });
    const [first, second] = await momentsOf(id);
    same(await asOf(first).one(id, ...names), then);
    same(await asOf(second).one(id, ...names), await parties.one(id, ...names));
    same([
      await asOf(first).search([["id", "=", id]]),
      await asOf(second).search([["id", "=", id]]),
    ], [[id], []]);
    const opens = (pin) =>
      site.run((env) =>
        env.withContext({ _datetime: first }).model("party.party").verify(id, "pin", pin)
      );
    same([await opens("old"), await opens("new")], [false, true]);
  });

  test("lists, dotted names, clauses, orders and computed fields show the same moment", async () => {
    const { id, old, fresh, first, second } = await moved();
    same(
      await asOf(first).one(
        id,
        "addresses",
        "addresses.city",
        "addresses.rec_name",
        "cities",
        "loud",
      ),
      {
        addresses: [old],
        "addresses.": [{ id: old, city: "Oldtown", rec_name: "Ann, Oldtown" }],
        cities: "Oldtown",
        loud: "ANN1",
      },
    );
    same(await asOf(second).one(id, "addresses", "cities"), {
      addresses: [fresh],
      cities: "Newtown",
    });
    same(await asOf(first, "party.address").one(old, "party.cities"), {
      "party.": { id, cities: "Oldtown" },
    });
    for (
      const clause of [
        ["addresses.city", "=", "Oldtown"],
        ["addresses", "where", [["party.name", "=", "Ann"]]],
        ["addresses", "in", [old]],
        ["loud", "=", "ANN1"],
        ["rec_name", "ilike", "ann"],
      ]
    ) {
      const found = (moment) => asOf(moment).search([["id", "=", id], clause]);
      same([await found(first), await found(second)], [[id], []], String(clause));
    }
    const [top, child] = await parties.create([{ name: "A" }, { name: "B" }]);
    await parties.write([child], { parent: top });
    await parties.write([child], { parent: null }, [top], { name: "C" });
    const then = asOf((await momentsOf(child))[1]);
    same(
      await then.search_read([["parent", "child_of", [top]]], 1, 1, [["name", "DESC"]], ["name"]),
      [{ id: top, name: "A" }],
    );
    same(await then.export_data([child], ["name", "parent/name"], false), [["B", "A"]]);
    same(await then.on_change_with({ id: child, name: "Typed" }, ["loud"]), { loud: "TYPED0" });
    same(await asOf(first).on_change_with({ id }, ["loud"]), { loud: "ANN1" });
  });

  test("a model without history shows the present, and leads on into the past", async () => {
    const { id, first } = await moved();
    const category = await admin.model("party.category").make({ name: "Later" });
    await parties.write([id], { categories: [["add", [category]]] });
    same(await asOf(first).one(id, "categories.name"), {
      "categories.": [{ id: category, name: "Later" }],
    });
    const bill = await bills.make({ payer: id, about: `party.party,${id}` });
    const then = asOf(first, "past.bill");
    same(await then.one(bill, "payer.name", "about.name", "about.cities"), {
      "payer.": { id, name: "Ann" },
      "about.": { id, name: "Ann", cities: "Oldtown" },
    });
    same(await then.search([["payer", "=", id], ["about.name", "=", "Ann", "party.party"]]), [
      bill,
    ]);
    same(await asOf(LONG_AGO, "past.bill").one(bill, "payer", "payer.name"), {
      payer: id,
      "payer.": null,
    });
    same(await asOf(first, "past.listing").one(id, "name"), "Ann");
  });

  test("a past text takes the translation that was made for it", async () => {
    const id = await parties.make({ motto: "Onward" });
    const french = clerk.withContext({ language: "fr" });
    await french.model("party.party").write([id], { motto: "En avant" });
    await parties.write([id], { motto: "Back" });
    const moments = await momentsOf(id);
    same(
      await Promise.all(
        moments.map((moment) => asOf(moment, "party.party", french).one(id, "motto")),
      ),
      ["En avant", "En avant", "Back"],
    );
  });

  test("a text made in French has its past in French, is restored, and is forgotten", async () => {
    const french = clerk.withContext({ language: "fr" });
    const inFrench = french.model("party.party");
    const id = await inFrench.make({ motto: "Premier" });
    await inFrench.write([id], { motto: "Second" });
    const [first] = await momentsOf(id);
    same(await asOf(first, "party.party", french).one(id, "motto"), "Premier");
    const authors = (await parties.history_revisions([id])).map(([, , author]) => author);
    same(authors, [authors[1], authors[1]]);
    await inCode((records) => records.restore([id], first));
    same(await inFrench.one(id, "motto"), "Premier");
    await inFrench.write([id], { motto: "Tiers" });
    same(await parties.one(id, "motto"), "Tiers");
    for (const writer of [parties, inFrench]) {
      const person = await inFrench.make({ motto: "Jeanne" });
      await writer.write([person], { motto: null });
      await inCode((records) => records.forget([person]));
      same([await parties.one(person, "motto"), await inFrench.one(person, "motto")], [null, null]);
    }
  });

  test("a restored text has the translation that was made for it again", async () => {
    const inFrench = clerk.withContext({ language: "fr" }).model("party.party");
    const id = await parties.make({ motto: "One" });
    await inFrench.write([id], { motto: "Un" });
    await parties.write([id], { motto: "Two" });
    const [first] = await momentsOf(id);
    await inCode((records) => records.restore([id], first));
    same(await inFrench.one(id, "motto"), "Un");
  });

  test("a past link is empty once its target is gone and has left no past", async () => {
    const countries = admin.model("country.country");
    const country = await countries.make({ name: "Gone", code: "GG" });
    const id = await addresses.make({ party: await parties.make(), city: "Ys", country });
    const [first] = await momentsOf(id, addresses);
    await addresses.write([id], { country: null });
    const then = () => asOf(first, "party.address").one(id, "country", "full_address");
    same((await then()).country, country);
    await countries.delete([country]);
    same(await then(), { country: null, full_address: "Ys" });
  });

  test("rows of the past and of the present keep apart in one call", async () => {
    const [id, first] = await named("Then", "Now");
    await inCode(async (records, env) => {
      const at = (_datetime) => env.withContext({ _datetime }).model("party.party");
      const tomorrow = env.now().add({ days: 1 });
      const [old, present] = [
        await at(first).get(id),
        await records.get(id),
        await at(tomorrow).get(id),
      ];
      await records.write([old], { name: "Next" });
      same([old.name, await old.loud, present.name, (await at(tomorrow).get(id)).name], [
        "Then",
        "THEN0",
        "Next",
        "Next",
      ]);
    });
  });

  test("a datetimeField shows its target as of that moment, in reads, domains and orders", async () => {
    const { id, old, first, second } = await moved();
    await parties.write([id], { name: "Cy" });
    const ids = await bills.create([second, null, first].map((sent) => ({ party: id, sent })));
    const read = async (name, pick) =>
      (await bills.read(ids, [name])).map((bill) => pick(bill["party."] ?? bill));
    same(await read("party.name", ({ name }) => name), ["Bea", "Cy", "Ann"]);
    same(await read("party.cities", ({ cities }) => cities), ["Newtown", "Newtown", "Oldtown"]);
    same(await read("label", ({ label }) => label), ["BEA1", "CY1", "ANN1"]);
    same(await read("greeting", ({ greeting }) => greeting), ["Dear Bea", "Dear Cy", "Dear Ann"]);
    same(await bills.one(ids[2], "party.addresses"), { "party.": { id, addresses: [old] } });
    const found = (clause, order = null) =>
      bills.search([["id", "in", ids], clause], 0, null, order);
    for (
      const clause of [["party.name", "=", "Ann"], ["party", "ilike", "ann"], [
        "party.addresses.city",
        "=",
        "Oldtown",
      ], ["label", "=", "ANN1"]]
    ) {
      same(await found(clause), [ids[2]], String(clause));
    }
    same(await found([], [["party.name", "ASC"]]), [ids[2], ids[0], ids[1]]);
    same(await asOf(first, "past.bill").one(ids[0], "label"), "BEA1");
    same(await bills.export_data(ids, ["party/name"], false), [["Bea"], ["Cy"], ["Ann"]]);
  });

  test("a datetimeField holds for rows, lists, formulas and views", async () => {
    const { id, old, first, second } = await moved();
    await parties.write([id], { seen: first, mentor: id });
    same(await parties.one(id, "homes", "homes.city", "pair"), {
      homes: [old],
      "homes.": [{ id: old, city: "Oldtown" }],
      pair: "Bea & Ann",
    });
    await site.run(async (env) => {
      const [bill] = await env.model("past.bill").create([{ party: id, payer: id, sent: first }]);
      const cities = async (list) => (await list).map(({ city }) => city);
      same([(await bill.party).name, (await bill.payer).name], ["Ann", "Bea"]);
      same([await cities(bill.party.addresses), await cities(bill.payer.addresses)], [["Oldtown"], [
        "Newtown",
      ]]);
      same([await cities(bill.payer.homes), await cities((await bill.payer).homes)], [["Oldtown"], [
        "Oldtown",
      ]]);
      await env.model("past.bill").write([bill], { sent: null });
      same((await bill.party).name, "Bea");
    });
    for (const [sent, label] of [[first, "ANN1"], [second, "BEA1"], [null, "BEA1"]]) {
      same(await bills.on_change_with({ id: -1, party: id, sent }, ["label"]), { label });
    }
    same(await parties.on_change_with({ id, name: "Typed" }, ["pair"]), { pair: "Typed & Ann" });
    const { fields: shown } = await bills.fields_view_get(null, "form");
    same([shown.party.datetime_field, shown.sent.type], ["sent", "datetime"]);
    same((await bills.fields_get(["label"], 0)).label.on_change_with.sort(), [
      "id",
      "party",
      "sent",
    ]);
  });

  test("nothing is written under _datetime, by any route", async () => {
    const [id, first] = await named("Kept", "Still");
    const [client, then] = [clerk.withContext({ _datetime: first }), asOf(first)];
    const header = { "x-tryton-context": JSON.stringify({ _datetime: first }) };
    const rest = restOf(clerk);
    const count = await parties.search_count([]);
    for (
      const change of [
        () => then.make({ name: "New" }),
        () => then.write([id], { name: "Changed" }),
        () => then.delete([id]),
        () => then.copy([id], {}),
        () => then.import_data(["id", "name"], [[String(id), "Imported"]]),
        () => then.press([id]),
        () => then.shout([id]),
        () => then.touch([id]),
        () => client.model("past.bill").make(),
        async () => (await client.wizard("past.rename", "party.party", [id])).step(),
      ]
    ) await refused(change(), /The past cannot be changed/);
    const address = `model/party.party/${id}?f=name`;
    same((await rest.get(address, header)).body.name, "Kept");
    await problem(rest.put(address, { name: "Put" }, header), 400, /past cannot/);
    await problem(rest.delete(address, undefined, header), 400, /past cannot/);
    await problem(rest.post("model/party.party", { name: "Posted" }, header), 400, /past cannot/);
    for (const verb of ["lock", "restore", "forget"]) {
      await assert.rejects(
        site.run((env) =>
          env.withContext({ _datetime: first }).model("party.party")[verb]([id], first)
        ),
        /The past cannot be changed/,
      );
    }
    for (const verb of ["restore", "restore_history", "forget"]) {
      await assert.rejects(admin.model("party.party")[verb]([id], first), new RegExp(verb));
    }
    same([await versionsOf(id), await parties.search_count([])], [["Kept", "Still"], count]);
  });

  test("a version must match the rules, and so must the record as it is now", async () => {
    const [freed, hidden, shown] = await named("Secret", "Open");
    const [shut, once] = await named("Open", "Secret");
    const [gone, open, secret] = await named("Open", "Secret");
    await parties.delete([gone]);
    for (
      const [id, moment, isSeen] of [[freed, hidden], [freed, shown, true], [shut, once], [
        gone,
        open,
        true,
      ], [gone, secret]]
    ) {
      const bill = id === gone ? undefined : await bills.make({ party: id, sent: moment });
      for (const model of ["party.party", "past.listing"]) {
        const then = asOf(moment, model, guest);
        same(await then.search([["id", "=", id]]), isSeen ? [id] : [], model);
        if (isSeen) same(await then.one(id, "name"), "Open");
        else await refused(then.one(id, "name"), /record rule/);
      }
      if (!bill) continue;
      const theirs = guest.model("past.bill");
      same(
        await theirs.search([["id", "=", bill], ["party.name", "!=", "Other"]]),
        isSeen ? [bill] : [],
      );
      for (const path of isSeen ? [] : ["party.name", "party.cities"]) {
        await refused(theirs.one(bill, path), /record rule/);
      }
    }
    const theirs = guest.model("party.party");
    same([await momentsOf(freed, theirs), await momentsOf(gone, theirs)], [[shown], [open]]);
    await refused(theirs.history_revisions([shut]), /record rule/);
  });

  test("a line follows the rules of its owner then, and of its owner now", async () => {
    const [[open], [secret]] = [await named("Open"), await named("Secret")];
    const [taken, given, dropped] = await addresses.create(
      [open, secret, secret].map((party) => ({ party })),
    );
    const [created] = await momentsOf(taken, addresses);
    await addresses.write([taken], { party: secret }, [given], { party: open });
    await addresses.delete([dropped]);
    same(
      await asOf(created, "party.address", guest).search([["id", "in", [taken, given, dropped]]]),
      [],
    );
    same(await asOf(created, "party.party", guest).one(open, "addresses"), []);
    const theirs = guest.model("party.address");
    same((await theirs.history_revisions([given, dropped])).map(([, id]) => id), [given]);
  });

  test("rights to a model and to its fields hold for the past", async () => {
    const { id, old, first } = await moved();
    const without = async (model, values, work) => {
      const right = await admin.model(model).make({
        model: "party.party",
        perm_read: false,
        ...values,
      });
      await work().finally(() => admin.model(model).delete([right]));
    };
    await without("ir.model.access", {}, async () => {
      await refused(asOf(first).one(id, "name"), /may not read/);
      await refused(parties.history_revisions([id]), /may not read/);
      await refused(addresses.history_revisions([old]), /may not read/);
    });
    await without("ir.model.field.access", { field: "name" }, async () => {
      await refused(asOf(first).one(id, "name"), /may not read the field/);
      await refused(asOf(first).search([["name", "=", "Ann"]]), /may not read the field/);
    });
    await without("ir.model.field.access", { field: "write_uid" }, async () => {
      same((await parties.history_revisions([id])).map(([, , author]) => author), ["", ""]);
    });
  });

  test("a transaction leaves one version, and what is undone leaves none", async () => {
    const id = await inCode(async (records) => {
      const [row] = await records.create([{ name: "Draft" }]);
      await records.write([row], { name: "First" });
      return row.id;
    });
    const failing = (records, env) =>
      env.attempt(async () => {
        await records.write([id], { name: "Undone" });
        await records.delete([id]);
        throw new UserError("No.");
      }).catch(() => {});
    await inCode(async (records, env) => {
      await records.write([id], { name: "Passing" });
      await env.attempt(() => records.write([id], { name: "Second" }));
      await failing(records, env);
    });
    await inCode(failing);
    await inCode((records) => records.lock([id]));
    await refused(parties.write([id], { name: "Refused", credit: new Decimal("0.001") }));
    same(await versionsOf(id), ["First", "Second"]);
  });

  test("writers at the same time each leave a version, in the order of their changes", async () => {
    const id = await parties.make({ name: "" });
    const append = () =>
      inCode(async (records) => records.write([id], { name: `${(await records.get(id)).name}x` }));
    await Promise.all(Array.from({ length: 4 }, append));
    same(await versionsOf(id), ["", "x", "xx", "xxx", "xxxx"]);
    // The transaction that began first writes last.
    const early = postgres(site.url, { max: 1 });
    await early.begin(async (transaction) => {
      await parties.write([id], { name: "Overtaking" });
      await transaction`update littoral.party_party set name = 'Last' where id = ${id}`;
    }).finally(() => early.end());
    same((await versionsOf(id)).slice(5), ["Overtaking", "Last"]);
  });

  test("raw SQL leaves versions too, which nobody has signed", async () => {
    const { id, fresh } = await moved();
    await site.sql("update littoral.party_party set name = 'Raw' where id = $1", id);
    await site.sql("update littoral.party_party set name = name where id = $1", id);
    same(await versionsOf(id), ["Ann", "Bea", "Raw"]);
    await site.sql("delete from littoral.party_party where id = $1", id);
    const authors = async (records, id) =>
      (await records.history_revisions([id])).map(([, , author]) => author);
    same([await authors(parties, id), await authors(addresses, fresh)], [
      ["", "", "Clerk", "Clerk"],
      ["", "Clerk"],
    ]);
    const other = await moved();
    await site.sql("truncate littoral.party_address cascade");
    const [, emptied] = await momentsOf(other.fresh, addresses);
    same([
      await asOf(other.second).one(other.id, "cities"),
      await asOf(emptied).one(other.id, "cities"),
    ], ["Newtown", ""]);
  });

  test("restore changes, brings back and deletes records, as a new version", async () => {
    const [changed] = await named("Before");
    const [untouched] = await named("Same");
    const { id, old, fresh, first } = await moved();
    const code = await parties.one(id, "code");
    await parties.write([changed], { name: "After", parent: id });
    await parties.delete([id]);
    const [later] = await named("Later");
    const ids = [changed, untouched, id, later];
    await site.run(async (english) => {
      const env = english.withContext({ language: "fr" });
      await env.model("party.party").restore(ids, first);
      await env.model("party.address").restore([old, fresh], first);
    });
    same(
      await parties.search_read([["id", "in", ids]], 0, null, [["id", "ASC"]], [
        "name",
        "parent",
        "cities",
      ]),
      [
        { id: changed, name: "Before", parent: null, cities: "" },
        { id: untouched, name: "Same", parent: null, cities: "" },
        { id, name: "Ann", parent: null, cities: "Oldtown" },
      ],
    );
    same(await parties.one(id, "code"), code);
    same([await versionsOf(changed), await versionsOf(untouched)], [[
      "Before",
      "After",
      "After",
      "Before",
    ], ["Same"]]);
    same((await momentsOf(id)).length, 4);
  });

  test("a restore that would dangle is refused whole, and one as the caller keeps to the rules", async () => {
    const { id, old, first } = await moved();
    await parties.delete([id]);
    await assert.rejects(
      site.run((env) => env.model("party.address").restore([old], first)),
      /Party/,
    );
    const [freed, hidden] = await named("Secret", "Open");
    const asGuest = (work) =>
      site.app.engine.run(
        { kind: "user", user: guest.id },
        () => ({ mode: "write", run: ({ env }) => work(env.asCaller().model("party.party")) }),
      );
    await assert.rejects(asGuest((records) => records.restore([freed], hidden)), /record rule/);
    const [shut] = await named("Open", "Secret");
    await assert.rejects(asGuest((records) => records.forget([shut])), /record rule/);
    same([await versionsOf(freed), await versionsOf(shut)], [["Secret", "Open"], [
      "Open",
      "Secret",
    ]]);
  });

  test("forget leaves no trace of the earlier versions, of deleted lines or of the log", async () => {
    const person = async (name) => {
      const id = await parties.make({
        name,
        motto: name,
        addresses: [["create", [{ city: name }, { street: name }]]],
      });
      await clerk.withContext({ language: "fr" }).model("party.party").write([id], {
        motto: `${name} fr`,
      });
      const lines = await parties.one(id, "addresses");
      await parties.write([id], {
        name: "Nobody",
        motto: "None",
        addresses: [["delete", [lines[0]]], ["write", [lines[1]], { street: null }]],
      });
      return { id, lines, moments: await momentsOf(id) };
    };
    const [asking, gone, other] = [
      await person("Zebedee"),
      await person("Zebedee"),
      await person("Yolanda"),
    ];
    await parties.delete([gone.id]);
    same(await tablesHolding(site.url, "Zebedee"), [
      "ir_translation",
      "party_address__history",
      "party_party__history",
    ]);
    await inCode((records) => records.forget([asking.id, gone.id]));
    same(await tablesHolding(site.url, "Zebedee"), []);
    const logged = ({ id, lines }) =>
      admin.model("ir.model.log").search_count([["resource", "in", [
        `party.party,${id}`,
        ...lines.map((line) => `party.address,${line}`),
      ]]]);
    same([await logged(asking), await logged(gone), await logged(other)], [0, 0, 4]);
    same([await momentsOf(asking.id), await momentsOf(gone.id)], [[asking.moments[0]], []]);
    same(await asOf(asking.moments[0]).one(asking.id, "name", "addresses"), {
      name: "Nobody",
      addresses: [asking.lines[1]],
    });
    same(await versionsOf(other.id), ["Yolanda", "Yolanda", "Nobody"]);
    await inCode(async (records) => {
      await records.write([other.id], { name: "Anonymous" });
      await records.forget([other.id]);
    });
    await parties.write([other.id], { name: "Anew" });
    same([await tablesHolding(site.url, "Yolanda"), await versionsOf(other.id)], [[], [
      "Anonymous",
      "Anew",
    ]]);
  });

  test("any run of transactions reads back as a model in memory has it", async () => {
    const random = randomness();
    const [owner] = await named("Owner");
    const states = [];
    let cities = new Map();
    for (let round = 0; round < 25; round++) {
      await site.run(async (env) => {
        const records = env.model("party.address");
        const change = async (known) => {
          const [id, city] = [[...known.keys()][random(known.size)], `City ${random(1000)}`];
          const verb = id ? random(6) : 0;
          if (verb < 2) known.set((await records.create([{ party: owner, city }]))[0].id, city);
          else if (verb === 2) await records.delete([id]), known.delete(id);
          else if (verb === 3) await records.write([id], { city }), known.set(id, city);
          else if (verb === 4) {
            await env.execute(
              sql`update littoral.party_address set city = ${city} where id = ${id}`,
            );
            known.set(id, city);
          } else {
            const undone = async () => Promise.reject(await change(new Map(known)));
            await env.attempt(undone).catch((error) => assert.ifError(error));
          }
        };
        if (states.length && !random(5)) {
          const [moment, then] = states[random(states.length)];
          await records.restore([...cities.keys(), ...then.keys()], moment);
          cities = new Map(then);
        }
        for (let count = 1 + random(4); count--;) await change(cities);
        await env.model("party.party").write([owner], { name: `Round ${round}` });
      });
      states.push([(await momentsOf(owner)).at(-1), new Map(cities)]);
    }
    for (const [at, [moment, expected]] of states.entries()) {
      for (const _datetime of [moment, states[at + 1]?.[0].subtract({ microseconds: 1 }) ?? null]) {
        const { "addresses.": lines } = await asOf(_datetime).one(owner, "addresses.city");
        assert.deepEqual(new Map(lines.map(({ id, city }) => [id, city])), expected, `Round ${at}`);
      }
    }
  });

  test("a bulk takes linear work, even after the table was seen to be small", async () => {
    const [owner] = await named("Bulk");
    await site.sql("truncate littoral.party_address, littoral.party_address__history cascade");
    await addresses.make({ party: owner });
    await site.sql("vacuum analyze littoral.party_address__history");
    const blocksFor = (count) =>
      site.run(async (env) => {
        const records = env.model("party.address");
        const blocks = async () =>
          Number(
            (await env.query(
              sql`select pg_stat_get_xact_blocks_fetched('littoral.party_address__history'::regclass) as count`,
            ))[0].count,
          );
        // Enough single changes for PostgreSQL to settle on its plans.
        for (let round = 0; round < 7; round++) {
          await records.delete(await records.create([{ party: owner }]));
        }
        const before = await blocks();
        const rows = await records.create(Array(count).fill({ party: owner }));
        await records.write(rows, { city: "Many" });
        await records.delete(rows);
        return await blocks() - before;
      });
    const blocks = await blocksFor(3000);
    assert(blocks > 0 && blocks < 3000 * 30, `${blocks} blocks`);
  });
});

Deno.test("on the embedded database, changes in the same tick of its clock keep their order", async () => {
  await using app = await startApp([party]);
  const run = (work) => app.run((env) => work(env.model("party.party"), env));
  const [{ id }] = await run((parties) => parties.create([{ name: "0" }]));
  const { now } = Date;
  const frozen = now();
  Date.now = () => frozen;
  try {
    for (const name of "123") await run((parties) => parties.write([id], { name }));
  } finally {
    Date.now = now;
  }
  await run(async (parties, env) => {
    const moments = (await parties.revisions([id])).map(({ moment }) => moment);
    same(moments[1].until(moments[0]).total("microseconds"), 1);
    const rows = await Promise.all(
      moments.map((_datetime) => env.withContext({ _datetime }).model("party.party").get(id)),
    );
    same(rows.map(({ name }) => name), ["3", "2", "1", "0"]);
  });
});
