import assert from "node:assert/strict";
import { defineModel, defineModule, fields } from "littoral";
import { modules } from "../../modules/mod.ts";
import { res } from "../../modules/res/mod.ts";
import { idOf, memberOf, workerOf } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { newFirm, newRope } from "../support/invoicing.ts";
import { outcomeOf, postMessage } from "../support/mcp.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { Client, StreamableHTTPClientTransport } from "../tools/mcp.ts";

const Jar = defineModel("pantry.jar", {
  string: "Jar",
  fields: {
    name: fields.char("Name"),
    recipe: fields.char("Recipe"),
    label: fields.char("Label", { readonly: true }),
    shout: fields.char("Shout"),
    photo: fields.binary("Photo"),
    serial: fields.bigInteger("Serial"),
  },
});
Jar.onChange("name", ["name", "recipe"], async ({ name, recipe }, env) => {
  if (name === "Broken") throw new TypeError("A secret slip.");
  await env.model("res.group").create([{ name: "Left by a handler" }]);
  return { label: `${name} of ${recipe}` };
});
Jar.onChangeWith("shout", ["label"], ({ label }) => label?.toUpperCase());
const pantry = defineModule({
  name: "pantry",
  depends: [res],
  strict: true,
  models: [Jar],
});

const BY_RULE = /rule/;
const INVOICE = "invoice.invoice";

Deno.test("an assistant, through the protocol's own client", async (t) => {
  await using site = await Site.open([...modules, pantry]);
  await using server = Deno.serve(
    { port: 0, hostname: "127.0.0.1", onListen() {} },
    site.app.fetch,
  );
  await using closing = new AsyncDisposableStack();
  const { admin } = site;

  async function assistantOf({ authorization }, mode = "legacy") {
    const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } });
    const url = new URL(`http://127.0.0.1:${server.addr.port}/main/mcp`);
    closing.defer(() => client.close());
    await client.connect(
      new StreamableHTTPClientTransport(url, { requestInit: { headers: { authorization } } }),
    );
    const use = async (name, given = {}) =>
      outcomeOf(await client.callTool({ name, arguments: given }));
    return Object.assign(use, { client });
  }

  const firm = await newFirm(site);
  const { party, taxes } = firm;
  const { product, unit, coil } = await newRope(site, firm);
  const rival = await newFirm(site, "Rival");
  const foreign = await rival.posted();
  const clerk = await assistantOf(firm.clerk);
  const write = (values, fields?) => clerk("create", { model: INVOICE, values, fields });
  const post = (id) => clerk("press_button", { model: INVOICE, ids: [id], button: "post" });
  const LINES = ["lines.description", "lines.unit", "lines.unit_price", "lines.taxes"];
  const linesOf = ({ lines }) => lines.map(({ id: _id, ...line }) => Object.values(line));

  await t.step(
    "lists its tools and searches, also if it first asks for a later revision",
    async () => {
      for (const mode of ["legacy", "auto"]) {
        const use = await assistantOf(firm.clerk, mode);
        const { tools } = await use.client.listTools();
        const having = (hint) =>
          tools.filter((tool) => tool.annotations[hint]).map(({ name }) => name);
        same(having("readOnlyHint"), ["list_models", "describe_model", "search", "totals"]);
        same(having("destructiveHint"), ["change", "press_button", "run_wizard"]);
        const domain = [["id", "=", party]];
        same(await use("search", { model: "party.party", domain, fields: ["name"], limit: 1 }), {
          records: [{ id: party, name: "Ferries" }],
        });
        await assert.rejects(use("constructor"), /There is no tool "constructor"/);
      }
    },
  );

  await t.step("is told of the models, fields, choices, buttons and wizards", async () => {
    const { models } = await clerk("list_models");
    same(models[INVOICE], "Invoice");
    same(
      ["res.user", "invoice.pay.start", "invoice.line-invoice.tax"].filter((name) => models[name]),
      [],
    );
    const { fields, buttons, wizards, rights } = await clerk("describe_model", { model: INVOICE });
    same(fields.party, {
      type: "many2one",
      label: "Customer",
      model: "party.party",
      required: true,
    });
    same(fields.type.choices, { invoice: "Invoice", credit_note: "Credit note" });
    same([fields.number.readonly, buttons.pay, rights], [true, { label: "Pay" }, [
      "read",
      "create",
      "write",
    ]]);
    assert("invoice.pay" in wizards);
    const model = "party.identifier";
    assert((await clerk("describe_model", { model })).fields.type.more_choices);
    assert((await clerk("describe_model", { model, fields: ["type"] })).fields.type.choices.be_vat);
    const boss = await assistantOf(admin);
    for (const model of Object.keys((await boss("list_models")).models)) {
      await boss("describe_model", { model });
    }
  });

  await t.step("writes an invoice from a party and products, posts it and pays it", async () => {
    const made = await write(
      { lines: [{ product, quantity: 4 }, { unit: coil, product }], party },
      [...LINES, "company", "address.city", "total_amount"],
    );
    const { id } = made;
    same(linesOf(made), [["Hemp rope", unit, "2.5", [taxes[0]]], ["Hemp rope", coil, "125", [
      taxes[0],
    ]]]);
    same([made.company, made.address.city, made.total_amount], [firm.company, "Callow", "162.00"]);
    same((await post(id)).records[0].state, "posted");
    const { opens } = await clerk("press_button", { model: INVOICE, ids: [id], button: "pay" });
    same(opens, [{ wizard: "invoice.pay", model: INVOICE, ids: [id] }]);
    const left = async () =>
      Object.values(await firm.invoices.one(id, "state", "amount_to_pay")).join();
    for (
      const [values, due, after] of [[{ amount: "62" }, "162.00", "posted,100.00"], [
        undefined,
        "100.00",
        "paid,0.00",
      ]]
    ) {
      const { session, form, buttons } = await clerk("run_wizard", opens[0]);
      same([form.amount.value, buttons], [due, { end: "Cancel", pay: "Pay" }]);
      const step = (values) =>
        clerk("run_wizard", { wizard: "invoice.pay", session, button: "pay", values });
      await refused(step({ amount: "999" }), /more than is left to pay/);
      await refused(step({ invoice: foreign }), /is read-only/);
      same(await step(values), { ended: true });
      await refused(step(values), /has ended/);
      same(await left(), after);
    }
    await refused(clerk("change", { model: INVOICE, id, values: { comment: "Late" } }), /paid/i);
  });

  await t.step("a new record has its form's blank line, unless it is given lines", async () => {
    const keeper = await assistantOf(
      await workerOf(site, [firm.company], "product.group_product_admin"),
    );
    const create = (more) =>
      keeper("create", {
        model: "product.template",
        values: { name: "Tar", default_uom: unit, ...more },
        fields: ["products.suffix_code"],
      });
    const variants = async (more) => (await create(more)).products.map((each) => each.suffix_code);
    same((await variants({})).length, 1);
    same(await variants({ products: [{ suffix_code: "A" }] }), ["A"]);
    same(await variants({ products: [] }), []);
    await using restrictions = new Restrictions(admin);
    await restrictions.model("party.address", "r");
    const party = { model: "party.party", values: { name: "Barges" }, fields: ["addresses"] };
    same((await clerk("create", party)).addresses, []);
  });

  await t.step("keeps what was given, and changes lines in every spelling", async () => {
    const given = { unit_price: "3", taxes: [taxes[1]], description: "Twine", product };
    const made = await write({
      party,
      address: null,
      lines: [["create", [given, { product, taxes: [] }]]],
    }, [...LINES, "address"]);
    same(made.address, null);
    same(linesOf(made), [["Twine", unit, "3", [taxes[1]]], ["Hemp rope", unit, "2.5", []]]);
    const [first, second] = made.lines.map(({ id }) => id);
    const change = (values) =>
      clerk("change", { model: INVOICE, id: made.id, values, fields: [...LINES, "address"] });
    const repeated = await change({ party, lines: [{ id: first, product }] });
    same(repeated, made, "A value that stays sets nothing off.");
    const changed = await change({
      lines: [{ id: first, unit: coil, taxes: [["add", [taxes[2]]]] }, ["delete", [second]], {
        product,
      }],
    });
    same(linesOf(changed), [["Twine", coil, "125", taxes.slice(1)], ["Hemp rope", unit, "2.5", [
      taxes[0],
    ]]]);
    await refused(change({ lines: [{ id: second, quantity: 1 }] }), /has no line/);
    same((await change({ lines: [["delete_all"]] })).lines, []);
  });

  await t.step(
    "a handler's read-only value is saved, but not what it writes or may not see",
    async () => {
      await using restrictions = new Restrictions(admin);
      const model = "pantry.jar";
      await restrictions.model(model, "rwc");
      const fields = ["label", "shout", "photo", "serial"];
      const values = { name: "Jam", recipe: "plums", photo: "AQID", serial: "12" };
      const { id, ...made } = await clerk("create", { model, values, fields });
      same(made, { label: "Jam of plums", shout: "JAM OF PLUMS", photo: "AQID", serial: 12 });
      same(await admin.model("res.group").search([["name", "=", "Left by a handler"]]), []);
      await refused(clerk("change", { model, id, values: { label: "Mine" } }), /is read-only/);
      await restrictions.field(model, "recipe", "");
      same(
        (await clerk("change", { model, id, values: { name: "Jelly" } })).label,
        "Jelly of null",
      );
      same(await admin.model(model).one(id, "recipe"), "plums");
      await refused(
        clerk("create", { model, values: { name: "Broken" } }),
        /^[^.]*The server failed\. Its log[^.]*\.$/,
        500,
      );
    },
  );

  await t.step(
    "a wizard's form reacts to what is typed, and a warning can be accepted",
    async () => {
      const boss = await assistantOf(admin);
      const [source, destination] = await admin.model("party.party").create([{ name: "Tugs" }, {
        name: "Tows",
      }]);
      const wizard = "party.replace";
      async function warnedStep(values) {
        const { session } = await boss("run_wizard", { wizard });
        const step = (more = {}) =>
          boss("run_wizard", { wizard, session, button: "replace", values, ...more });
        const { message } = await refused(
          step(),
          /Warning: "Tugs" and "Tows" have different names/,
        );
        return () => step({ accept_warnings: JSON.parse(message.split("accept_warnings: ")[1]) });
      }
      const accept = await warnedStep({ source, destination });
      same(await admin.model("party.party").one(source, "replaced_by"), null);
      same(await accept(), { ended: true });
      same(await admin.model("party.party").one(source, "replaced_by"), destination);
      // Only the form's handler knows the destination.
      await warnedStep({ source });
    },
  );

  await t.step("what a wizard opens can be searched", async () => {
    const ids = [await firm.posted()];
    const { opens } = await clerk("run_wizard", { wizard: "invoice.credit", model: INVOICE, ids });
    same((await clerk("search", opens[0])).records.map(({ credited }) => credited), ids);
  });

  await t.step("a search is bounded, and says when there are more", async () => {
    const model = "party.party";
    await admin.model(model).create(Array.from({ length: 501 }, () => ({ name: "Many" })));
    const page = async (more) => {
      const { records, ...rest } = await clerk("search", {
        model,
        domain: [["name", "=", "Many"]],
        fields: ["id"],
        ...more,
      });
      return [records.length, rest];
    };
    same(await page({}), [20, { more: true, next_offset: 20 }]);
    same(await page({ limit: 9999 }), [500, { more: true, next_offset: 500 }]);
    same(await page({ limit: 1, offset: 500 }), [1, {}]);
    const { groups, more } = await clerk("totals", { model, by: ["id"] });
    same([groups.length, more], [500, true]);
  });

  await t.step("has no model, field, record or button that its user lacks", async () => {
    await using restrictions = new Restrictions(admin);
    const totals = (more) => clerk("totals", { model: INVOICE, ...more });
    const posted = [["state", "=", "posted"], ["type", "=", "invoice"]];
    same(await totals({ domain: posted, by: ["party"], sum: ["total_amount"] }), {
      groups: [{ count: 1, party, total_amount: "120.00", "party.rec_name": "Ferries" }],
    });
    same(await clerk("search", { model: INVOICE, domain: [["id", "=", foreign]] }), {
      records: [],
    });
    await refused(clerk("change", { model: INVOICE, id: foreign, values: { party } }), BY_RULE);
    await refused(post(foreign), BY_RULE);
    await refused(
      clerk("run_wizard", { wizard: "invoice.pay", model: INVOICE, ids: [foreign] }),
      BY_RULE,
    );
    await refused(write({ party, state: "posted" }), /Only buttons/);

    const stranger = await assistantOf(await memberOf(site));
    assert(!(await stranger("list_models")).models[INVOICE]);
    for (const name of ["describe_model", "search", "totals"]) {
      await refused(stranger(name, { model: INVOICE }), /may not/);
    }
    await refused(stranger("run_wizard", { wizard: "invoice.pay" }), /may not/);

    const id = await firm.draft();
    await restrictions.field(INVOICE, "comment", "");
    await restrictions.field(INVOICE, "total_amount", "");
    const known = admin.model("ir.model.button");
    await known.write(await known.search([["model", "=", INVOICE], ["name", "=", "post"]]), {
      groups: [["set", [await idOf(site, "res.group_admin")]]],
    });
    const { fields, buttons } = await clerk("describe_model", { model: INVOICE });
    same([fields.comment, buttons.post], [undefined, undefined]);
    await refused(post(id), /may not press/);
    assert(!("comment" in (await clerk("search", { model: INVOICE })).records[0]));
    for (
      const more of [{ by: ["comment"] }, { sum: ["total_amount"] }, {
        domain: [["comment", "=", "x"]],
      }]
    ) {
      await refused(totals(more), /may not/);
    }
    await refused(write({ party, comment: "x" }), /may not/);

    await restrictions.rule("product.product", [["id", "!=", product]]);
    await refused(write({ party, lines: [{ product }] }), BY_RULE);
  });

  await t.step("a slip is named, changes nothing, and is one line of the log", async () => {
    const before = await firm.invoices.search_count([]);
    site.log.length = 0;
    await refused(write({ party, lines: [{ description: "Free" }] }), /Unit price/);
    same(site.log.map(({ method, user, error }) => [method, user, error]), [
      ["mcp tools/call create", firm.clerk.id, "ValidationError"],
    ]);
    same(await firm.invoices.search_count([]), before);
    await refused(clerk("search", { model: "invoice" }), /no model "invoice"/);
    await refused(clerk("search", { model: INVOICE, filter: [] }), /no argument "filter"/);
    await refused(clerk("search", { model: INVOICE, limit: -1 }), /Argument limit/);
    await refused(write({ parti: 1 }), /no field "parti"/);
    await refused(write({ party, lines: [7, "x"] }), /Expected an operation/);
    await refused(
      clerk("press_button", { model: INVOICE, ids: [1], button: "delete" }),
      /no button/,
    );
    await refused(clerk("run_wizard", { wizard: "invoice.pay", button: "pay" }), /a session/);
  });

  await t.step("speaks its user's language", async () => {
    const [french] = await admin.model("ir.lang").search([["code", "=", "fr"]]);
    await admin.model("ir.lang").write([french], { translatable: true });
    await firm.clerk.call("model.res.user.set_preferences", { language: "fr" });
    same((await clerk("list_models")).models[INVOICE], "Facture");
  });

  await t.step("needs a login, its own origin, and one bounded message", async () => {
    const statusOf = async (answering) => {
      const response = await answering;
      await response.body?.cancel();
      return [response.status, response.headers.get("www-authenticate") ?? []].flat().join(" ");
    };
    const ping = (user, headers?, params?) => statusOf(postMessage(user, "ping", params, headers));
    same(await ping(site.visitor), "401 Bearer");
    same(await ping(site.visitor, { authorization: "Bearer lit_none" }), "401 Bearer");
    same(await ping(admin, { origin: "http://littoral.test" }), "200");
    same(await ping(admin, { origin: "http://other.test" }), "403");
    same(await ping(admin, { "content-type": "text/plain" }), "415");
    same(await ping(admin, { "content-length": "99999999" }), "413");
    const cookie = `tryton_session=${atob(admin.authorization.split(" ")[1])}`;
    same(await ping(site.visitor, { cookie }), "200");
    same(await ping(site.visitor, { cookie, "sec-fetch-site": "cross-site" }), "403");
    same(await statusOf(admin.request("/main/mcp")), "405");
    for (const body of ["[]", "{", "{}"]) {
      same(await statusOf(admin.request("/main/mcp", { method: "POST", body })), "400");
    }
    for (const [method, params] of [["ping"], ["tools/call", { name: "list_models" }]]) {
      const user = await memberOf(site);
      same(await ping(user), "200");
      await site.sql(`delete from littoral.ir_session where "user" = $1`, user.id);
      same(await statusOf(postMessage(user, method, params)), "401 Bearer");
    }
  });
});
