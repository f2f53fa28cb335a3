import assert from "node:assert/strict";
import { defineModule, extendModel, fields, ValidationError } from "littoral";
import { party } from "../../modules/party/mod.ts";
import { startApp } from "../support/app.ts";
import { answer, idOf, memberOf, named } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { tablesHolding } from "../support/database.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

Deno.test("party", async (t) => {
  await using app = await startApp([party]);
  const [parties, categories] = [app.admin.model("party.party"), app.admin.model("party.category")];

  await t.step("each party gets the next code, and a copy keeps the addresses", async () => {
    const form = await parties.form();
    await form.set({ name: "Hettie" });
    const [address] = await form.lines("addresses");
    await address.set({ city: "Dunmere" });
    const copy = await parties.get(await parties.copy(await form.save()), [
      "code",
      "addresses.city",
    ]);
    same([form.values.code, copy.code], ["1", "2"]);
    same(copy.addresses.map(({ city }) => city), ["Dunmere"]);
  });

  await t.step("a search by category reaches its children, and no cycle can form", async () => {
    const top = await categories.create({ name: "Institutions" });
    const schools = await categories.create({ name: "Schools", parent: top });
    const id = await parties.create({ name: "Primary", categories: [["add", [schools]]] });
    same(await parties.search([["categories", "child_of", [top]]]), [{ id, rec_name: "Primary" }]);
    await assert.rejects(categories.write(top, { parent: schools }), ValidationError);
  });
});

suite("parties, for an ordinary user", [party], async (test, site) => {
  const [clerk, keeper] = [await memberOf(site), await memberOf(site, "party.group_party_admin")];
  const [parties, addresses, contacts, identifiers] = ["party", "address", "contact_mechanism"]
    .concat("identifier").map((name) => clerk.model(`party.${name}`));
  const [britain, belgium] = await site.admin.model("country.country").create([
    { name: "United Kingdom", code: "GB" },
    { name: "Belgium", code: "BE" },
  ]);
  const kent = await site.admin.model("country.subdivision").make({
    name: "Kent",
    country: britain,
  });
  const lines = (...values) => [["create", values]];
  const whole = (name, values = {}) =>
    parties.make({
      name,
      contact_mechanisms: lines({ value: "020 7946 0018", name: `${name} desk`, comment: name }),
      identifiers: lines({ type: "be_vat", code: "BE 0897.290.877" }),
      addresses: lines({ street_name: `${name} Row`, attn: name, city: name, country: britain }),
      ...values,
    });

  test("a party is named by its name or code, and found by its lines", async () => {
    const id = await whole("Found", { name: null, code: "F-1", email: "f@example.com" });
    same(await parties.one(id, "rec_name", "code_readonly", "phone", "fax", "email"), {
      rec_name: "[F-1]",
      code_readonly: true,
      phone: "+44 20 7946 0018",
      fax: "",
      email: "f@example.com",
    });
    for (const text of ["F-1", "0897290877", "%897.290%", "+442079460018", "%7946 00%", "f@ex%"]) {
      same(await named(parties, text), [id], text);
    }
    await refused(parties.make({ code: "F-1" }), /this code/);
    await refused(parties.write([id], { email: "g@example.com" }), /has a contact/);
    await parties.delete([id]);
    for (const each of [addresses, contacts, identifiers]) same(await each.search([]), []);
  });

  test("a form starts with an address, and in the configured language", async () => {
    const [lang] = await clerk.model("ir.lang").search([["code", "=", "fr"]]);
    await refused(clerk.model("party.configuration").write([1], { party_lang: lang }), /may not/);
    await keeper.model("party.configuration").write([1], { party_lang: lang });
    const defaults = await parties.default_get(["addresses", "lang"], false);
    const typed = clerk.withContext({ default_rec_name: "Typed" }).model("party.party");
    same(await typed.default_get(["name"]), { name: "Typed" });
    same([defaults.addresses.length, defaults.lang], [1, lang]);
    same(await parties.one(await parties.make(), "addresses", "lang"), { addresses: [], lang });
    const sequence = await idOf(site, "party.sequence_party");
    const type = await keeper.model("ir.sequence").one(sequence, "sequence_type");
    same(type, await idOf(site, "party.sequence_type_party"));
  });

  test("a changed part wins over the street that is sent back, or copied, with it", async () => {
    const party = await parties.make({ name: "Ada" });
    const id = await addresses.make({ party, street_name: "Quay", building_number: "4" });
    const streetOf = async (id) => Object.values(await addresses.one(id, "street", "street_name"));
    const copyWith = async (values) => await streetOf((await addresses.copy([id], values))[0]);
    await addresses.write([id], { street: "Quay 4", street_name: "Quay", building_number: "6" });
    same(await streetOf(id), ["Quay 6", "Quay"]);
    same(await copyWith({ building_number: "8" }), ["Quay 8", "Quay"]);
    same(await copyWith({ street: "Mole" }), ["Mole", null]);
    same(await copyWith({ street: null }), [null, null]);
  });

  test("a street is its parts, or what was typed", async () => {
    const id = await addresses.make({
      party: await parties.make({ name: "Ada" }),
      ...{ attn: "Stores", street_name: "Quay", building_name: "Mill", building_number: "4" },
      ...{ floor_number: "2", post_box: "PO 7", postal_code: "CT1", city: "Deal" },
      ...{ country: britain, subdivision: kent },
    });
    await site.admin.withContext({ language: "fr" }).model("country.country")
      .write([britain], { name: "Royaume-Uni" });
    const posted = clerk.withContext({ address_with_party: true, language: "fr" });
    same(await posted.model("party.address").one(id, "full_address", "rec_name"), {
      full_address: "Stores\nAda\nQuay Mill 4/2\nPO 7\nCT1 Deal\nKent\nUNITED KINGDOM",
      rec_name: "Ada, Quay Mill 4/2 PO 7, CT1, Deal, GB",
    });
    const street = () => addresses.one(id, "street", "street_unstructured", "street_name");
    await addresses.write([id], { street: "1 Hill" });
    same(await street(), { street: "1 Hill", street_unstructured: "1 Hill", street_name: null });
    await addresses.write([id], { street_name: "Dale" });
    same((await street()).street, "Dale");
    await addresses.write([id], { street_name: null });
    same((await street()).street, "1 Hill");
    await addresses.write([id], { street: null });
    same(await street(), { street: null, street_unstructured: null, street_name: null });
    await refused(addresses.write([id], { country: belgium }), /Subdivision/);
  });

  test("an address can move to another party, and a contact cannot", async () => {
    const [id, party] = [await whole("Mover"), await parties.make()];
    const own = await parties.one(id, "addresses", "contact_mechanisms");
    await addresses.write(own.addresses, { party });
    await refused(contacts.write(own.contact_mechanisms, { party }), /Party/);
    await refused(
      parties.write([party], { contact_mechanisms: [["add", own.contact_mechanisms]] }),
    );
    await parties.delete([id]);
  });

  test("contacts are checked, compacted and sorted", async () => {
    const party = await parties.make({
      addresses: lines({ country: belgium }, { country: britain }),
    });
    for (
      const [type, given, value, value_compact, url] of [
        ["mobile", "0470 12 34 56", "+32 470 12 34 56", "+32470123456", "tel:+32470123456"],
        ["phone", "020 7946 0019", "+44 20 7946 0019", "+442079460019", "tel:+442079460019"],
        ["fax", "+12025550143", "+1 202-555-0143", "+12025550143", "fax:+12025550143"],
        ["email", "a@b.example", "a@b.example", "a@b.example", "mailto:a@b.example"],
        ["other", "a b", "a b", "a b", null],
      ]
    ) {
      const id = await contacts.make({ party, type, value: given });
      same(await contacts.one(id, "value", "value_compact", "url"), { value, value_compact, url });
    }
    await refused(contacts.make({ party, value: "12" }), /phone/);
    await refused(contacts.make({ party, type: "email", value: "a@b@c" }), /e-mail/);
    await contacts.write(await parties.one(party, "contact_mechanisms"), { sequence: 5 });
    await contacts.make({ party, type: "email", value: "first@b.example", sequence: 1 });
    same(await parties.one(party, "email"), "first@b.example");
  });

  test("identifiers pass their checks, and the first of a tax type is the party's", async () => {
    const party = await parties.make();
    const ids = [];
    for (
      const [type, code, compact] of [
        [null, "any thing", "any thing"],
        ["fr_siren", "552 008 443", "552008443"],
        ["fr_vat", "FR 40 303 265 045", "40303265045"],
        ["eu_vat", "be 0897.290.877", "BE0897290877"],
        ["us_ein", "91-1144442", "911144442"],
        ["gb_vat", "GB 980 7806 84", "980780684"],
        ["ch_vat", "CHE-107.787.577 IVA", "CHE107787577IVA"],
        ["de_vat", "DE 136 695 976", "136695976"],
      ]
    ) {
      ids.push(await identifiers.make({ party, type, code }));
      same(await identifiers.one(ids.at(-1), "code_compact"), compact);
    }
    same(await parties.one(party, "tax_identifier"), ids[2]);
    await refused(identifiers.write([ids[0]], { type: "eu_vat" }), /not a valid/);
    const typed = (type, code) => identifiers.on_change_with({ id: -1, type, code }, ["code"]);
    same(await typed("us_ein", "911144442"), { code: "91-1144442" });
    for (const [type] of await identifiers.get_types()) await typed(type, "é 1-?");
    await parties.delete([party]);
  });

  test("a form warns of another's contact or identifier", async () => {
    const party = await whole("Twin");
    const counts = async (form) =>
      [
        await contacts.on_change_notify({ ...form, type: "phone", value: "+442079460018" }),
        await identifiers.on_change_notify({ ...form, type: "be_vat", code: "0897290877" }),
      ].map(({ length }) => length);
    same(await counts({ id: -1, party: { id: -2 } }), [1, 1]);
    same(await counts({ id: -1, party }), [1, 0]);
    await parties.delete([party]);
    same(await counts({ id: -1 }), [0, 0]);
  });

  test("a copy has lines of its own", async () => {
    const id = await whole("Copied");
    const own = await parties.one(id, "addresses", "contact_mechanisms");
    await contacts.write(own.contact_mechanisms, { address: own.addresses[0] });
    const [copy] = await parties.copy([id]);
    const found = await parties.one(copy, "phone", "addresses.street", "tax_identifier.party");
    same([found.phone, found["addresses."][0].street], ["+44 20 7946 0018", "Copied Row"]);
    same(found["tax_identifier."].party, copy);
  });

  test("replacing warns twice, and hands over the lines, inactive", async () => {
    const [source, destination] = [await whole("Old"), await parties.make({ name: "New" })];
    const own = await parties.one(source, "addresses", "contact_mechanisms", "identifiers");
    await identifiers.write(own.identifiers, { address: own.addresses[0] });
    const replace = (user, destination) =>
      answer(user, "party.replace", "party.party", source, { destination });
    await refused(replace(clerk, destination), /may not/);
    await refused(replace(keeper, source));
    same((await replace(keeper, destination)).length, 2);
    same(await parties.one(source, "active", "replaced_by"), {
      active: false,
      replaced_by: destination,
    });
    for (const [at, each] of [addresses, contacts, identifiers].entries()) {
      const [id] = own[["addresses", "contact_mechanisms", "identifiers"][at]];
      same(await each.one(id, "active", "party"), { active: false, party: destination });
    }
  });

  test("erasing leaves no trace in any table, nor of the parties that it replaced", async () => {
    const [first, second, id] = [await whole("Zelda"), await whole("Zelda"), await whole("Zelda")];
    await answer(keeper, "party.replace", "party.party", first, { destination: second });
    await answer(keeper, "party.replace", "party.party", second, { destination: id });
    const [address] = await addresses.search([["party", "=", id]]);
    await parties.write([id], { name: "Zelda Marsh", email: "Zelda@example.com" });
    await addresses.write([address], { street: "Zelda Walk", party_name: "Zelda", name: "Zelda" });
    await addresses.delete([await addresses.make({ party: id, city: "Zelda" })]);
    for (const resource of [`party.party,${first}`, `party.address,${address}`]) {
      const note = await clerk.model("ir.note").make({ resource, message: "Zelda" });
      await clerk.model("ir.note").write([note], { message: "Zelda rang" });
      await clerk.model("ir.attachment").make({ resource, name: "Zelda", data: new Uint8Array(1) });
    }
    const erase = (user) => answer(user, "party.erase", "party.party", id);
    await refused(erase(keeper), /is active/);
    await parties.write([id], { active: false });
    await refused(erase(clerk), /may not/);
    assert((await tablesHolding(site.url, "Zelda")).includes("party_address__history"));
    await erase(keeper);
    same(await tablesHolding(site.url, "Zelda"), []);
    const resources = [first, second, id].map((id) => `party.party,${id}`);
    const events = await site.admin.model("ir.model.log")
      .search_read([["resource", "in", resources]], 0, null, null, ["event", "user"]);
    // Who erased it is all that the log still tells.
    same(events.map(({ event, user }) => [event, user]), [["wizard", keeper.id]]);
    const left = [["party", "=", id], ["active", "=", false], ["value_compact", "=", "****"]];
    same(await contacts.search_count([...left, ["type", "=", "other"]]), 4);
  });

  test("a category is named by its path, which siblings may share", async () => {
    const categories = clerk.model("party.category");
    const parent = await categories.make({ name: "Trade" });
    const [id] = await categories.create([{ name: "Fish", parent }, { name: "Fish", parent }]);
    same(await categories.one(id, "rec_name"), "Trade / Fish");
  });
});

const OwnMail = extendModel("party.party", { fields: { email: fields.char("Mail") } });
const older = defineModule({ name: "older", depends: [party], models: [OwnMail] });

suite("a module that has a party's e-mail of its own", [older], (test, { admin }) => {
  test("keeps it", async () => {
    const parties = admin.model("party.party");
    const id = await parties.make({ email: "none" });
    await parties.write([id], { email: "ask" });
    same(await parties.one(id, "email", "contact_mechanisms"), {
      email: "ask",
      contact_mechanisms: [],
    });
  });
});
