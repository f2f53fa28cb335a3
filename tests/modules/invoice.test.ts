import assert from "node:assert/strict";
import { Decimal, printReport, sql } from "littoral";
import { invoice, post } from "../../modules/invoice/mod.ts";
import { answer, d, idOf, workerOf } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { inFrench } from "../support/firms.ts";
import {
  changeEverything,
  newFirm,
  newRope,
  randomLines,
  toSave,
  TOTALS,
} from "../support/invoicing.ts";
import { day } from "../support/library.ts";
import { randomness } from "../support/random.ts";
import { restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const LINES = ["label", "quantity", "unit_price", "unit_symbol", "amount", "tax_links.rate"];
const SHOWN = [
  ...TOTALS,
  ...["number", "state", "party", "invoice_date", "issuer", "recipient", "footer", "symbol"],
  ...LINES.map((name) => `lines.${name}`),
  ...["name", "rate", "base", "amount"].map((name) => `tax_totals.${name}`),
];

suite("invoices", [invoice], async (test, site) => {
  const { admin } = site;
  const firm = await newFirm(site);
  const { company, currency, clerk, party, taxes, invoices, line, draft, posted } = firm;
  const lines = clerk.model("invoice.line");
  const today = await site.run((env) => env.today());

  test("a new invoice has the context's company, its currency and the party's address", async () => {
    const defaults = await invoices.default_get(["company", "currency", "type", "state"], false);
    same(defaults, { company, currency, type: "invoice", state: "draft" });
    same(await invoices.one(await draft(), "recipient"), "Ferries\n8 Slipway Road\nCallow");
  });

  test("picking a product fills the line, and another unit converts the price", async () => {
    const { product, template, unit, coil, keeper } = await newRope(site, firm);
    await (await inFrench(site, keeper)).model("product.template")
      .write([template], { name: "Corde de chanvre" });
    const french = await admin.model("party.party")
      .make({ name: "Chantier", lang: await idOf(site, "ir.lang_fr") });
    const currencies = admin.model("currency.currency");
    const rates = (rate) => [["create", [{ date: day("2000-01-01"), rate: d(rate) }]]];
    await currencies.write([currency], { rates: rates("1") });
    const foreign = await currencies.make({ name: "Mark", code: "MRK", rates: rates("3") });
    const form = {
      id: -1,
      product,
      "_parent_invoice.company": company,
      "_parent_invoice.party": french,
      "_parent_invoice.currency": foreign,
    };
    const picked = await lines.on_change(form, ["product"]);
    same([picked.description, picked.unit, +picked.unit_price], ["Corde de chanvre", unit, 7.5]);
    assert.match(JSON.stringify(picked.taxes), new RegExp(`\\b${taxes[0]}\\b`));
    same(+(await lines.on_change({ ...form, unit: coil }, ["unit"])).unit_price, 375);
  });

  test("each tax is rounded once, on the sum of its lines", async () => {
    const id = await draft({}, Array(3).fill(line({ unit_price: d("0.024") })));
    same(await invoices.one(id, ...TOTALS), {
      untaxed_amount: d("0.06"),
      tax_amount: d("0.01"),
      total_amount: d("0.07"),
    });
  });

  test("the form, the record and the list have the same totals, which are right", async () => {
    const random = randomness();
    const rates = ["0.2", "0.055", "0.0725"].map(d);
    const sum = (amounts) => amounts.reduce((all, each) => all.plus(each), new Decimal("0.00"));
    for (let run = 0; run < 12; run++) {
      const typed = randomLines(random, taxes);
      const amountOf = (some) => sum(some.map((l) => l.quantity.times(l.unit_price).round(2)));
      const untaxed_amount = amountOf(typed);
      const tax_amount = sum(
        taxes.map((tax, at) =>
          amountOf(typed.filter((l) => l.taxes.includes(tax))).times(rates[at]).round(2)
        ),
      );
      const right = { untaxed_amount, tax_amount, total_amount: untaxed_amount.plus(tax_amount) };
      const form = { id: -1, company, currency, lines: typed };
      same(await invoices.on_change_with(form, TOTALS), right);
      const id = await draft({}, toSave(typed));
      same(await invoices.one(id, ...TOTALS), right);
      await invoices.post([id]);
      const found = [["id", "=", id], ["total_amount", "=", right.total_amount]];
      same(await invoices.search_read(found, 0, 1, null, TOTALS), [{ id, ...right }]);
    }
  });

  test("posting needs a line, dates the invoice, and numbers each type by itself", async () => {
    const { invoices, draft, posted } = await newFirm(site);
    await refused(invoices.post([await draft({}, [])]), /needs a line/);
    const ids = [
      await posted(),
      await posted({ type: "credit_note" }),
      await posted({ invoice_date: day("2020-02-03") }),
    ];
    await invoices.post([ids[0]]).catch(() => {});
    same(
      (await invoices.read(ids, ["number", "invoice_date"])).map((r) => [r.number, r.invoice_date]),
      [["INV-0001", today], ["CN-0001", today], ["INV-0002", day("2020-02-03")]],
    );
  });

  test("an invoice for nothing is paid at once, and posting does not reopen it", async () => {
    const id = await posted({}, [line({ unit_price: d("0") })]);
    same(await invoices.one(id, "state"), "paid");
    await invoices.post([id]).catch(() => {});
    same(await invoices.one(id, "state"), "paid");
  });

  test("a new company's first 30 postings, at once on three servers, leave no gap", async () => {
    const { clerk, invoices, draft } = await newFirm(site);
    await using second = new Site(site.url, [invoice]);
    await using third = new Site(site.url, [invoice]);
    const empty = await draft({}, []);
    const ids = await Promise.all(Array.from({ length: 30 }, () => draft()));
    // Those that fail have drawn a number by then.
    const outcomes = await Promise.all(
      ids.map((id, at) =>
        [site, second, third][at % 3].serving(clerk).model("invoice.invoice")
          .post(at % 5 ? [id] : [id, empty]).then(() => "posted", ({ kind }) => kind)
      ),
    );
    same(outcomes, ids.map((_, at) => at % 5 ? "posted" : "UserError"));
    same(
      (await invoices.read(ids, ["number"])).flatMap(({ number }) => number || []).sort(),
      Array.from({ length: 24 }, (_, at) => `INV-${String(at + 1).padStart(4, "0")}`),
    );
  });

  test("no route changes a posted invoice", async () => {
    await admin.model("res.user").write([admin.id], { companies: [["add", [company]]], company });
    const [id, open] = [await posted(), await draft()];
    const before = await invoices.one(id, ...SHOWN);
    const [[own], [other]] = [await invoices.one(id, "lines"), await invoices.one(open, "lines")];
    const [link] = await lines.one(own, "tax_links");
    for (const user of [clerk, admin.withContext({ company })]) {
      const [invoices, lines, links] = ["invoice", "line", "line-invoice.tax"]
        .map((name) => user.model(`invoice.${name}`));
      const attempts = [
        ...[
          { invoice_date: day("2001-01-01") },
          { number: "X" },
          { state: "draft" },
          { state: "paid" },
          { type: "credit_note" },
          { kept_values: null },
          { lines: [["create", [line()]]] },
          { lines: [["write", [own], { quantity: d("2") }]] },
          { lines: [["delete", [own]]] },
          { lines: [["add", [other]]] },
        ].map((values) => () => invoices.write([id], values)),
        ...[
          { unit_price: d("1") },
          { invoice: open },
          { kept_values: "{}" },
          { taxes: [["add", [taxes[1]]]] },
          { taxes: [["remove", [taxes[0]]]] },
        ].map((values) => () => lines.write([own], values)),
        () => invoices.delete([id]),
        () => invoices.cancel([id]),
        () => invoices.import_data(["id", "comment"], [[id, "Changed"]]),
        () => invoices.make({ party, state: "posted", number: "X" }),
        () => invoices.copy([id], { state: "posted" }),
        () => invoices.write([open], { lines: [["add", [own]]] }),
        () => invoices.write([open], { kept_values: '{"total_amount": "1"}' }),
        () => lines.make(line({ invoice: id })),
        () => lines.copy([own], {}),
        () => lines.write([other], { invoice: id }),
        () => lines.delete([own]),
        () => lines.import_data(["id", "quantity"], [[own, "5"]]),
        () => links.make({ line: own, tax: taxes[1] }),
        () => links.write([link], { tax: taxes[1] }),
        () => links.delete([link]),
        () => user.model("invoice.tax").delete([taxes[0]]),
      ];
      for (const [at, attempt] of attempts.entries()) {
        await assert.rejects(attempt, { kind: "UserError" }, `${at}: ${attempt}`);
      }
      const rest = restOf(user);
      for (
        const { status } of [
          await rest.put(`model/invoice.invoice/${id}`, { comment: "Changed" }),
          await rest.put(`model/invoice.line/${own}`, { quantity: "9" }),
          await rest.delete(`model/invoice.line/${own}`),
        ]
      ) assert([400, 403, 409, 422].includes(status), `${status}`);
    }
    same(await invoices.one(id, ...SHOWN), before);
  });

  test("a change that races with posting is counted, or refused", async () => {
    for (let run = 0; run < 8; run++) {
      const id = await draft();
      const [own] = await invoices.one(id, "lines");
      const [link] = await lines.one(own, "tax_links");
      const [change, total] = [
        [() => lines.make(line({ invoice: id })), "240.00"],
        [() => lines.write([own], { quantity: d("3") }), "360.00"],
        [() => lines.write([own], { taxes: [["add", [taxes[1]]]] }), "125.50"],
        [() => clerk.model("invoice.line-invoice.tax").delete([link]), "100.00"],
      ][run % 4];
      const late = new Promise((wake) => setTimeout(wake, run * 3)).then(change);
      const [, isIn] = await Promise.all([invoices.post([id]), late.then(() => true, () => false)]);
      same(await invoices.one(id, "total_amount"), d(isIn ? total : "120.00"));
    }
  });

  test("a posted invoice shows the same when all around it changes, and a draft follows", async () => {
    const firm = await newFirm(site);
    const { product, unit } = await newRope(site, firm);
    const sold = [firm.line({ product, unit, description: null, unit_price: d("10.37") })];
    const [id, open] = [await firm.posted({}, sold), await firm.draft({}, sold)];
    const before = await firm.invoices.one(id, ...SHOWN);
    same([before["lines."][0].label, before.total_amount], ["Hemp rope", d("12.44")]);
    await changeEverything(site, firm, product, unit);
    same(await firm.invoices.one(id, ...SHOWN), before);
    same(await firm.invoices.one(open, "total_amount"), d("15"));
    await refused(
      (await firm.clerk.wizard("invoice.credit", "invoice.invoice", [id])).step(),
      /rate of Tax A has changed/,
      "UserWarning",
    );
  });

  test("replacing a party moves only its drafts, and one with a posted invoice is not erased", async () => {
    const parties = admin.model("party.party");
    const [old, heir] = await parties.create(
      ["Old", "Heir"].map((name) => ({ name, addresses: [["create", [{ city: name }]]] })),
    );
    const [id, open] = [await posted({ party: old }), await draft({ party: old })];
    const before = await invoices.one(id, ...SHOWN);
    await answer(admin, "party.replace", "party.party", old, { destination: heir });
    same([await invoices.one(id, ...SHOWN), await invoices.one(open, "party")], [before, heir]);
    await invoices.post([open]);
    same(await invoices.one((await invoices.copy([id]))[0], "party"), heir);
    await parties.write([heir], { email: "heir@example.com" });
    await invoices.send([id]);
    const about = [["resource", "=", `invoice.invoice,${id}`]];
    const [mail] = await clerk.model("ir.email").search_read(about, 0, null, null, ["recipients"]);
    same(mail.recipients, "Heir <heir@example.com>");
    await refused(answer(admin, "party.erase", "party.party", old), /posted invoice/);
    await refused(parties.delete([old]));
  });

  test("a cancelled invoice keeps nothing of a party that is erased", async () => {
    const parties = admin.model("party.party");
    const party = await parties.make({ name: "Gone", addresses: [["create", [{ city: "Ys" }]]] });
    const id = await draft({ party });
    await clerk.model("ir.note").make({ resource: `invoice.invoice,${id}`, message: "Gone" });
    await invoices.cancel([id]);
    await parties.write([party], { active: false });
    await answer(admin, "party.erase", "party.party", party);
    same([await invoices.one(id, "recipient"), (await invoices.resources(id)).note_count], [
      null,
      0,
    ]);
  });

  test("the event log tells who posted an invoice", async () => {
    const about = [["resource", "=", `invoice.invoice,${await posted()}`], ["user", "=", clerk.id]];
    const events = await admin.model("ir.model.log").search_read(about, 0, null, null, ["target"]);
    assert(events.some(({ target }) => target === "post"));
  });

  test("only a draft is cancelled or deleted", async () => {
    const [one, other] = [await draft(), await draft()];
    await invoices.delete([one]);
    await invoices.cancel([other]);
    await refused(invoices.delete([other]));
    await refused(invoices.post([other]));
    same(+await invoices.one(other, "amount_to_pay"), 0);
  });

  test("a duplicate and a credit note are drafts with no number, dates or payments", async () => {
    const id = await posted({ due_date: today });
    await clerk.model("invoice.payment").make({ invoice: id, amount: d("20") });
    const credit = async (id) =>
      await (await clerk.wizard("invoice.credit", "invoice.invoice", [id])).step();
    await credit(id);
    const [note] = await invoices.search([["credited", "=", id]]);
    const [copy] = await invoices.copy([id], {});
    const fresh = { state: "draft", invoice_date: null, due_date: null, payments: [] };
    for (const [each, type] of [[note, "credit_note"], [copy, "invoice"]]) {
      const expected = { ...fresh, type, amount_to_pay: d("120.00") };
      same(await invoices.one(each, ...Object.keys(expected)), expected);
      assert(!await invoices.one(each, "number"));
    }
    await lines.write(await invoices.one(copy, "lines"), { quantity: d("2") });
    same(await invoices.one(copy, "total_amount"), d("240.00"));
    await refused(credit(copy), /Only a posted invoice/);
    await invoices.post([note]);
    await refused(credit(note), /Only a posted invoice/);
  });

  test("the summary adds up by month, counts credit notes against, and takes a period", async () => {
    const { clerk, draft, posted } = await newFirm(site);
    const on = (date, more = {}) => ({ invoice_date: day(date), ...more });
    await draft(on("2024-01-05"));
    const paid = await posted(on("2024-01-05"));
    await clerk.model("invoice.payment").make({ invoice: paid, amount: d("120") });
    await posted(on("2024-01-31"));
    await posted(on("2024-02-01", { type: "credit_note" }));
    const sales = async (context) =>
      (await clerk.withContext(context).model("invoice.summary")
        .search_read([], 0, null, null, ["month", "untaxed_amount"]))
        .map(({ month, untaxed_amount }) => `${month} ${untaxed_amount}`);
    same(await sales({}), ["2024-02-01 -100.00", "2024-01-01 200.00"]);
    same(await sales({ from_date: day("2024-01-06"), to_date: day("2024-01-31") }), [
      "2024-01-01 100.00",
    ]);
  });

  test("a user outside the group, or of another company, sees and does nothing", async () => {
    const [id, open] = [await posted(), await draft()];
    await clerk.model("invoice.payment").make({ invoice: id, amount: d("1") });
    const rival = await newFirm(site, "Rival");
    for (const user of [await workerOf(site, [company]), rival.clerk]) {
      for (
        const name of ["invoice", "line", "line-invoice.tax", "tax_total", "payment", "summary"]
      ) {
        same(await user.model(`invoice.${name}`).search([]).catch(() => []), [], name);
      }
      const invoices = user.model("invoice.invoice");
      const start = async (name) => await (await user.wizard(name, "invoice.invoice", [id])).step();
      const attempts = [
        () => invoices.read([id], ["total_amount"]),
        () => invoices.on_change_with({ id }, ["total_amount"]),
        () => invoices.post([open]),
        () => invoices.send([id]),
        () => invoices.copy([id], {}),
        () => invoices.make({ party, company }),
        () => user.model("invoice.line").make(line({ invoice: open })),
        () => user.model("invoice.payment").make({ invoice: id, amount: d("1") }),
        () => user.model("invoice.payment").on_change({ id: -1, invoice: id }, ["invoice"]),
        () => user.model("invoice.tax").write(taxes, { rate: d("0") }),
        () => user.call("report.invoice.invoice.execute", [id], {}),
        () => start("invoice.pay"),
        () => start("invoice.credit"),
        async () => {
          const wizard = await user.wizard("invoice.pay");
          await wizard.step("pay", { start: { invoice: id, date: today, amount: d("1") } });
        },
      ];
      for (const attempt of attempts) {
        await assert.rejects(attempt, { kind: "UserError" }, `${attempt}`);
      }
    }
    await refused(rival.draft({}, [line()]));
  });

  test("among thousands, adding up, posting and printing one invoice read only its own lines", async () => {
    const id = await draft();
    await site.sql(`
      with made as (
        insert into littoral.invoice_invoice (company, type, state, party, currency, create_date)
        select ${company}, 'invoice', 'draft', ${party}, ${currency}, now()
        from generate_series(1, 3000) returning id
      ), lines as (
        insert into littoral.invoice_line (invoice, quantity, unit_price, create_date)
        select id, 1, 1, now() from made, generate_series(1, 3) returning id
      )
      insert into littoral."invoice_line-invoice_tax" (line, tax, create_date)
      select id, ${taxes[0]}, now() from lines`);
    await site.sql("analyze");
    const read = await site.run(async (env) => {
      const count = async () =>
        Number(
          (await env.execute(sql`
            select sum(seq_tup_read + idx_tup_fetch) as rows from pg_stat_xact_user_tables
            where relname like 'invoice_line%'`))[0].rows,
        );
      const before = await count();
      same(await (await env.model("invoice.invoice").get(id)).total_amount, d("120.00"));
      await env.call(post, [await env.model("invoice.invoice").get(id)]);
      await printReport(env, "invoice.invoice", [await env.model("invoice.invoice").get(id)]);
      return await count() - before;
    });
    assert(read > 0 && read < 1000, `${read} rows`);
  });
});
