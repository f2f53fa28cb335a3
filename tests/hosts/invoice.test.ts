// The printed invoice, as Poppler reads it.
import assert from "node:assert/strict";
import { d, idOf } from "../support/business.ts";
import { png } from "../support/documents.ts";
import { inFrench } from "../support/firms.ts";
import { supabaseFunction } from "../support/hosts.ts";
import {
  changeEverything,
  newFirm,
  newRope,
  randomLines,
  toSave,
  TOTALS,
} from "../support/invoicing.ts";
import { day } from "../support/library.ts";
import { pagesOf } from "../support/pdf.ts";
import { randomness } from "../support/random.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("printed invoices", undefined, async (test, site) => {
  const { admin } = site;
  const { company, currency, clerk, taxes, invoices, line, posted } = await newFirm(site);
  await admin.model("currency.currency").write([currency], { symbol: "€" });
  const print = async (id, user = clerk, name?) =>
    await pagesOf((await user.call("report.invoice.invoice.execute", [id], {}))[1], name);

  test("the print has the totals of the form", async () => {
    const random = randomness();
    for (let run = 0; run < 10; run++) {
      const lines = randomLines(random, taxes);
      const form = await invoices.on_change_with({ id: -1, company, currency, lines }, TOTALS);
      const text = (await print(await posted({}, toSave(lines))))[0].replace(/[€,]/g, "");
      const [, untaxed, byRate, total] = /Before tax (\S+)(.*) Total (\S+)/.exec(text);
      const tax = [...byRate.matchAll(/(?<!of) (-?\d+\.\d\d)(?= |$)/g)]
        .reduce((sum, [, amount]) => sum.plus(d(amount)), d("0.00"));
      same({ untaxed_amount: d(untaxed), tax_amount: tax, total_amount: d(total) }, form);
    }
  });

  test("a long one is in the party's language, with headings and a number on each page", async () => {
    await inFrench(site, admin);
    await site.migrate();
    const party = await admin.model("party.party").make({
      name: "Chantier Naval de Kerbrume",
      lang: await idOf(site, "ir.lang_fr"),
      addresses: [["create", [{ street: "3 quai des Brumes", city: "Kerbrume" }]]],
    });
    await admin.model("company.company")
      .write([company], { logo: png(300, 100), footer: "IBAN IE00 0000 0000 0000 0000 00" });
    const lines = Array.from({ length: 120 }, (_, at) => line({ description: `Cordage ${at}` }));
    const id = await posted({ party, due_date: day("2040-01-31") }, lines);
    const pages = await print(id, clerk, "long");
    assert(pages.length > 2);
    pages.forEach((page, at) =>
      assert.match(page, new RegExp(`Prix unitaire.*IBAN.*Page ${at + 1} sur ${pages.length}`))
    );
    same(pages.join(" ").match(/Cordage \d+/g).length, 120);
    assert.match(pages[0], /Facture.*31.01.2040/);
    assert.match(pages.at(-1), /Total 14 400,00 €/);
  });

  test("it prints the same after all around it has changed", async () => {
    const firm = await newFirm(site);
    const { product, unit } = await newRope(site, firm);
    const sold = [firm.line({ product, unit, description: null, unit_price: d("10.37") })];
    const id = await firm.posted({}, sold);
    const before = await print(id, firm.clerk);
    assert.match(before[0], /Slipway.*Hemp rope 1 ?m.*CRN 12\.44/);
    await changeEverything(site, firm, product, unit);
    await admin.model("party.party").write([firm.party], { lang: await idOf(site, "ir.lang_fr") });
    same(await print(id, firm.clerk), before);
  });

  test("the Supabase function prints it too", async () => {
    await using server = await supabaseFunction({ DATABASE_URL: site.url });
    const id = await posted();
    same(await print(id, clerk.at(server.visitor.base), "one-line"), await print(id));
  });
});
