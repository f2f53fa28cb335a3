// A firm that writes invoices.
import { Decimal } from "littoral";
import { d, newCompany, workerOf } from "./business.ts";
import type { Site } from "./site.ts";

export const TOTALS = ["untaxed_amount", "tax_amount", "total_amount"];

/** A new company, with a clerk, a customer and three taxes. */
export async function newFirm(site: Site, name = "Chandlery") {
  const { admin } = site;
  const company = await newCompany(admin, name);
  const currency = await admin.model("company.company").one(company, "currency");
  const clerk = await workerOf(site, [company], "invoice.group_invoice");
  const party = await admin.model("party.party").make({
    name: "Ferries",
    email: "accounts@ferries.example",
    addresses: [["create", [{ street: "8 Slipway Road", city: "Callow" }]]],
  });
  const taxes = await clerk.model("invoice.tax").create(
    ["0.2", "0.055", "0.0725"].map((rate, at) => ({ name: `Tax ${"ABC"[at]}`, rate: d(rate) })),
  );
  const invoices = clerk.model("invoice.invoice");
  const line = (values = {}) => ({
    description: "Rope",
    quantity: d("1"),
    unit_price: d("100"),
    taxes: [["add", [taxes[0]]]],
    ...values,
  });
  /** For 120, unless it is given other lines. */
  const draft = (values = {}, lines = [line()]) =>
    invoices.make({ party, lines: [["create", lines]], ...values });
  async function posted(values = {}, lines = [line()]) {
    const id = await draft(values, lines);
    await invoices.post([id]);
    return id;
  }
  return { company, currency, clerk, party, taxes, invoices, line, draft, posted };
}

/** Lines as a form holds them, with prices that fall between cents. */
export function randomLines(random, taxes: number[]) {
  return Array.from({ length: 1 + random(6) }, (_, at) => ({
    id: -2 - at,
    description: `Item ${at}`,
    quantity: new Decimal(random(24) - 3),
    unit_price: new Decimal(random(40_000)).times(d("0.0025")),
    taxes: taxes.filter(() => random(2)),
  }));
}

export const toSave = (lines) =>
  lines.map(({ id: _id, taxes, ...line }) => ({ ...line, taxes: [["add", taxes]] }));

/** Changes all that an invoice of this firm takes from other records. */
export async function changeEverything({ admin }: Site, firm, product?: number, unit?: number) {
  const addresses = admin.model("party.address");
  await addresses.write(await addresses.search([["party", "=", firm.party]]), { city: "Moved" });
  const own = await admin.model("company.company").one(firm.company, "party");
  await admin.model("party.party").write([firm.party, own], { name: "Moved" });
  await admin.model("company.company").write([firm.company], { header: "Moved", footer: "Moved" });
  await firm.clerk.model("invoice.tax").write(firm.taxes, { name: "Moved", rate: d("0.5") });
  await admin.model("currency.currency")
    .write([firm.currency], { rounding: d("1"), digits: 0, symbol: "M" });
  await admin.model("product.template")
    .write([await admin.model("product.product").one(product, "template")], { name: "Moved" });
  await admin.model("product.uom").write([unit], { name: "Moved", symbol: "mv" });
}

/** A product that is sold by the metre. */
export async function newRope(site: Site, firm) {
  const admin = site.admin;
  const category = await admin.model("product.uom.category").make({ name: "Cordage" });
  const [unit, coil] = await admin.model("product.uom").create([
    { name: "Metre", symbol: "m", category, factor: 1, rate: 1 },
    { name: "Coil", symbol: "coil", category, factor: 50, rate: 0.02 },
  ]);
  const keeper = await workerOf(site, [firm.company], "product.group_product_admin");
  const template = await keeper.model("product.template").make({
    name: "Hemp rope",
    default_uom: unit,
    list_price: d("2.5"),
    taxes: [["add", [firm.taxes[0]]]],
    products: [["create", [{}]]],
  });
  const [product] = await admin.model("product.template").one(template, "products");
  return { unit, coil, template, product, keeper };
}
