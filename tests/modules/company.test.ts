import assert from "node:assert/strict";
import { Temporal } from "littoral";
import { company } from "../../modules/company/mod.ts";
import { answer, memberOf, named, newCompany, workerOf } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

// A day apart, at any hour.
const [EAST, WEST] = ["Pacific/Kiritimati", "Pacific/Pago_Pago"];

suite("company", [company], (test, site) => {
  const { admin } = site;
  const [companies, employees, users, parties] = ["company.company", "company.employee", "res.user"]
    .concat("party.party").map((name) => admin.model(name));
  const hire = async (company, values = {}) =>
    await employees.make({ party: await parties.make({ name: "Hand" }), company, ...values });
  let east, west;

  test("the wizard gives the company to users who have none, and so do new users get it", async () => {
    const early = await memberOf(site);
    await refused(early.wizard("company.company.config"), /may not/);
    const wizard = await admin.wizard("company.company.config");
    await wizard.step();
    await wizard.step("company", { start: {} });
    await wizard.step("add", {
      company: {
        party: await parties.make({ name: "East" }),
        currency: await admin.model("currency.currency").make({ name: "Crown", code: "CRN" }),
        timezone: EAST,
        employees: [{ id: -2, party: await parties.make({ name: "First hand" }) }],
      },
    });
    same(await wizard.end(), "reload context");
    [east] = await named(companies, "East");
    same(await employees.search_count([["company", "=", east]]), 1);
    for (const user of [admin, early, await memberOf(site)]) {
      same(await users.one(user.id, "companies", "company"), { companies: [east], company: east });
    }
    west = await newCompany(admin, "West", { timezone: WEST });
    same(await users.one((await memberOf(site)).id, "companies"), []);
  });

  test("a party is one company, in a real time zone, which only its keepers change", async () => {
    await refused(
      companies.write([west], { party: await companies.one(east, "party") }),
      /already/,
    );
    for (const timezone of ["Mars/Base", "+02:00"]) {
      await refused(companies.write([west], { timezone }), /time zone/);
    }
    const clerk = await workerOf(site, [east]);
    same(await clerk.model("company.company").one(west, "rec_name"), "West");
    await refused(clerk.model("company.company").write([east], { header: "Mine" }), /may not/);
    await refused(clerk.model("company.employee").write([1], { end_date: null }), /may not/);
    const keeper = await memberOf(site, "company.group_company_admin");
    await keeper.model("company.company").write([east], { header: "Ours" });
  });

  test("today is the company's, for clients, defaults, rates and employees", async () => {
    const clerk = await workerOf(site, [east, west]);
    const first = Temporal.Now.plainDateISO(EAST);
    const hand = await hire(east, { start_date: first });
    const currency = await companies.one(east, "currency");
    await admin.model("currency.currency.rate").make({ currency, date: first, rate: "2" });
    for (const [company, zone] of [[east, EAST], [west, WEST]]) {
      const there = clerk.withContext({ company });
      const date = Temporal.Now.plainDateISO(zone);
      same(await there.model("ir.date").today(), date);
      same(await there.model("currency.currency.rate").default_get(["date"]), { date });
      same(await there.model("company.employee").one(hand, "active"), company === east);
      const rate = await there.model("currency.currency").one(currency, "rate");
      same(Number(rate), company === east ? 2 : 0);
    }
  });

  test("an employee is found within the dates, and has a supervisor of the company", async () => {
    const id = await hire(east, { start_date: day("2020-01-01"), end_date: day("2020-12-31") });
    const found = (date) =>
      admin.withContext({ date }).model("company.employee").search_count([["id", "=", id]]);
    same(await Promise.all([null, day("2019-12-31"), day("2020-12-31")].map(found)), [0, 0, 1]);
    await refused(employees.write([id], { end_date: day("2019-01-01") }), /Last day/);
    await refused(employees.write([id], { start_date: day("2021-01-01") }), /Last day/);
    await refused(employees.write([id], { supervisor: await hire(west) }), /Supervisor/);
    const keeper = await workerOf(site, [west], "company.group_employee_admin");
    const made = await keeper.model("company.employee").make({ party: await parties.make() });
    same(await employees.one(made, "company"), west);
  });

  test("preferences hold a company and an employee, of the user's own", async () => {
    const clerk = await workerOf(site, [east, west]);
    const [here, there, other] = [await hire(east), await hire(west), await hire(east)];
    await users.write([clerk.id], { employees: [["add", [here, there]]], employee: here });
    const own = clerk.model("res.user");
    const context = await own.get_preferences(true);
    same(
      ["company", "company.rec_name", "employee", "employee.rec_name", "company_filter"]
        .map((name) => context[name]),
      [east, "East", here, "Hand", "one"],
    );
    const form = { id: clerk.id, company: west, employee: here, employees: [here, there] };
    same((await own.on_change(form, ["company"])).employee, there);
    const third = await newCompany(admin, "Third");
    for (const values of [{ company: west }, { employee: other }, { company: third }]) {
      await refused(own.set_preferences(values));
    }
    await own.set_preferences({ companies: [["add", [third]]] }).catch(() => {});
    same(await users.one(clerk.id, "companies"), [east, west]);
    await own.set_preferences({ company: west, employee: null });
    assert(!("employee" in await own.get_preferences(true)));
    // The dialog would try to read a field that it was not given.
    same((await own.get_preferences(false)).employee, null);
  });

  test("the rule follows the stored user, whatever the context says", async () => {
    await users.write([admin.id], { companies: [["add", [west]]], company_filter: "all" });
    const ids = await admin.model("ir.sequence").create(
      [east, west, null].map((company) => ({ name: "Ruled", company })),
    );
    const clerk = await workerOf(site, [east]);
    const seen = (user) =>
      user.model("ir.sequence").search([["id", "in", ids]], 0, null, [["id", "ASC"]]);
    const wish = { company: west, companies: [west], company_filter: "all", _check_access: false };
    for (const user of [clerk, clerk.withContext(wish)]) {
      same(await seen(user), [ids[0], ids[2]]);
      await refused(user.model("ir.sequence").one(ids[1], "name"));
      await refused(user.model("ir.sequence").export_data([ids[1]], ["name"]));
    }
    await users.write([clerk.id], { companies: [["add", [west]]] });
    await clerk.model("res.user").set_preferences({ company_filter: "all" });
    same(await seen(clerk), ids);
    await users.set_preferences({ company_filter: "one" });
    same(await seen(admin.withContext(wish)), [ids[0], ids[2]]);
  });

  test("a local phone number is tried in the company's country", async () => {
    const country = await admin.model("country.country").make({ name: "Spain", code: "ES" });
    await admin.model("party.address").make({ party: await companies.one(west, "party"), country });
    const clerk = await workerOf(site, [west, east]);
    const id = await clerk.model("party.party").make({ phone: "666666666" });
    same(await parties.one(id, "phone"), "+34 666 66 66 66");
    const elsewhere = clerk.withContext({ company: east }).model("party.party");
    await refused(elsewhere.make({ phone: "666666666" }), /phone/);
  });

  test("replacing a party moves its company and its employees", async () => {
    const source = await companies.one(west, "party");
    const former = await hire(east, { party: source, end_date: day("2020-01-01") });
    const destination = await parties.make({ name: "New West" });
    const keeper = await memberOf(site, "party.group_party_admin");
    await answer(keeper, "party.replace", "party.party", source, { destination });
    same(await companies.one(west, "rec_name"), "New West");
    same(await employees.one(former, "party"), destination);
  });
});
