import assert from "node:assert/strict";
import { defineModel, defineModule, fields, rule } from "littoral";
import { company, companyRule } from "../../modules/company/mod.ts";
import { refused } from "../support/client.ts";
import { modelId } from "../support/post-office.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const Deal = defineModel("talk.deal", {
  string: "Deal",
  chat: true,
  fields: { name: fields.char("Name"), company: fields.many2one("company.company", "Company") },
});
const talk = defineModule({
  name: "talk",
  depends: [company],
  models: [Deal],
  data: [rule("talk.deal", "rule_companies", companyRule)],
});

suite("chat, notifications and columns", [talk], async (test, site) => {
  const { admin } = site;
  const currency = await admin.model("currency.currency").make({ name: "Shell", code: "SHL" });
  const newCompany = async (name) =>
    admin.model("company.company").make({
      currency,
      party: await admin.model("party.party").make({ name }),
    });
  const [north, south] = [await newCompany("North"), await newCompany("South")];
  const move = ({ id }, company) =>
    admin.model("res.user").write([id], { companies: [["set", [company]]], company });
  const newUser = async (name, company) => {
    const client = await admin.newUser();
    await admin.model("res.user").write([client.id], { name });
    await move(client, company);
    const login = await admin.model("res.user").one(client.id, "login");
    return Object.assign(client, {
      key: login,
      chat: client.model("ir.chat.channel"),
      notices: client.model("res.notification"),
    });
  };
  const [ann, bob, sue] = [
    await newUser("Ann", north),
    await newUser("Bob", north),
    await newUser("Sue", south),
  ];
  const newDeal = async () => {
    const id = await ann.model("talk.deal").make({ name: "Tea", company: north });
    return [`talk.deal,${id}`, id];
  };

  test("followers are told, but not the author, and posting does not subscribe", async () => {
    const [deal, id] = await newDeal();
    const first = await ann.chat.post(deal, "Alone", "internal");
    same(await ann.chat.get_followers(deal), []);
    for (const login of [bob.key, bob.key, null]) await ann.chat.subscribe(deal, login);
    const last = await ann.chat.post(deal, "Signed\nat last", "internal");
    same((await bob.chat.get(deal)).map(({ author }) => author), ["Ann", null, null, "Ann"]);
    same((await bob.chat.get(deal, last, first)).length, 2);
    const [{ id: notice, label, description, model, records }, ...more] = await bob.notices.get();
    same([label, description, model, records, more], ["Ann", "Signed", "talk.deal", [id], []]);
    await ann.notices.mark_read([notice]);
    same([await ann.notices.search([]), await bob.notices.get_count()], [[], 1]);
    await bob.notices.mark_read([notice]);
    await bob.chat.unsubscribe(deal);
    await ann.chat.post(deal, "Again", "internal");
    same(await bob.notices.get_count(), 0);
    await refused(ann.chat.post(deal, " ", "internal"), /empty/);
    await refused(ann.chat.get(`company.company,${north}`), /no chat/);
    await refused(ann.notices.make({ user: bob.id, label: "Forged" }));
    await refused(ann.model("ir.chat.message").search([]));
  });

  test("an address gets only public messages, as text", async () => {
    const [deal] = await newDeal();
    await ann.chat.subscribe_email(deal, "Guest@example.org");
    await ann.chat.post(deal, "Ours", "internal");
    await ann.chat.post(deal, "<b>", "public");
    const mails = await ann.model("ir.email").search_read(
      [["resource", "=", deal]],
      0,
      null,
      null,
      ["recipients", "body"],
    );
    same(mails.map(({ recipients, body }) => [recipients, body]), [[
      "guest@example.org",
      "&#60;b&#62;",
    ]]);
    await refused(ann.chat.subscribe_email(deal, "a@example.org, b@example.org"), /not an e-mail/);
  });

  test("it takes only the right to read", async () => {
    const [deal] = await newDeal();
    await using restrictions = new Restrictions(admin);
    await restrictions.model("talk.deal", "r");
    await bob.chat.subscribe(deal);
    await bob.chat.post(deal, "Seen", "internal");
  });

  test("another company's user gets nothing of it", async () => {
    const [deal, id] = await newDeal();
    for (const name of ["get", "get_followers", "subscribe", "unsubscribe"]) {
      await refused(sue.chat[name](deal));
    }
    for (const name of ["post", "search_followers", "subscribe_email", "unsubscribe_email"]) {
      await refused(sue.chat[name](deal, "a@example.org"));
    }
    await refused(ann.chat.subscribe(deal, sue.key), /may read/);
    same((await ann.chat.search_followers(deal, "user-")).map(({ name }) => name).sort(), [
      "Ann",
      "Bob",
    ]);
    const template = await admin.model("ir.email.template").make({
      name: "Deal",
      model: await modelId(admin, "talk.deal"),
      subject: "${record.name}",
    });
    same(await ann.model("ir.email.template").get(template, id), { subject: "Tea" });
    await refused(sue.model("ir.email.template").get(template, id));
  });

  test("a follower who loses the record hears no more, and no longer sees what they heard", async () => {
    const [deal, id] = await newDeal();
    await bob.chat.subscribe(deal);
    await ann.chat.post(deal, "Before", "internal");
    await move(bob, south);
    await ann.chat.post(deal, "After", "internal");
    same([await bob.notices.get(), await bob.notices.get_count()], [[], 0]);
    await move(bob, north);
    same((await bob.notices.get())[0].description, "Before");
    await ann.model("talk.deal").delete([id]);
    same(await bob.notices.get_count(), 0);
  });

  test("a list is remembered for one user and one size of screen, and reloads no server", async () => {
    const model = "party.contact_mechanism";
    const list = (client, width) =>
      client.withContext({ view_tree_width: true, screen_size: [width, 800] }).model(model)
        .fields_view_get(null, "tree");
    const epoch = () => site.sql("select epoch from littoral.littoral_state");
    const [before, { view_id, arch: plain }] = [await epoch(), await list(ann, 1300)];
    await ann.model("ir.ui.view_tree_width").set_width(model, { value: [321] }, 1300);
    await ann.model("ir.ui.view_tree_width").set_width(model, { value: [null], type: [99] }, 1300);
    for (const width of [1200, 1900]) {
      assert.match((await list(ann, width)).arch, /name="value"[^>]* width="321"/);
    }
    same([(await list(ann, 1199)).arch, (await list(bob, 1300)).arch], [plain, plain]);
    await ann.model("ir.ui.view_tree_width").reset_width(model, 1300);
    await ann.model("ir.ui.view_tree_optional").set_optional(view_id, { url: false, value: true });
    same([(await list(ann, 1300)).arch, (await list(bob, 1300)).arch], [
      plain.replace('optional="1"', 'optional="0"'),
      plain,
    ]);
    const state = (client) => client.model("ir.ui.view_tree_state");
    await state(ann).set(model, '[["id", ">", 0]]', null, "[[1]]", "[[2]]");
    same(await state(ann).get(model, '[["id",">",0]]', null), ["[[1]]", "[[2]]"]);
    same(await state(bob).get(model, '[["id",">",0]]', null), ["[]", "[]"]);
    same(await epoch(), before);
  });
});
