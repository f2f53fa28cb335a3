// Every name and address here is invented.
import type { Env, Row } from "littoral";
import { post } from "./posting.ts";

const CUSTOMERS = [
  ["Kittiwake Ferries", "8 Slipway Road", "Callow Point", "IE", "en"],
  ["Dunmere Sailing Club", "The Old Boathouse", "Dunmere", "IE", "en"],
  ["Chantier Naval de Kerbrume", "3 quai des Brumes", "Kerbrume", "FR", "fr"],
  ["Bootswerft Möwenort", "Am Priel 12", "Möwenort", "DE", "de"],
];

const INVOICES = 24;

export async function demo(base: Env): Promise<void> {
  const company = await base.model("company.company").find([]);
  if (!company) return;
  const env = base.withContext({ company: company.id });
  await env.model("company.company").write([company], {
    footer: "Please pay to IBAN IE00 SALT 0000 0000 0000 00, and quote the number.",
  });
  const [customers, taxes] = await Promise.all([addCustomers(env), addTaxes(env)]);
  const products = await env.model("product.product").search();
  const lines = await Promise.all(products.map(async (product) => ({
    product,
    description: await product.name,
    unit: await product.default_uom,
    unit_price: await product.list_price_used ?? "0",
    taxes: [["add", [taxes[await product.type === "service" ? 1 : 0]]]] as const,
  })));
  const invoices = await env.model("invoice.invoice").create(
    Array.from({ length: INVOICES }, (_, at) => {
      const date = env.today().subtract({ days: 15 * (INVOICES - 1 - at) });
      const sold = [0, 1, 3].slice(0, 1 + at % 3).map((step) => ({
        ...lines[(at + step) % lines.length],
        quantity: `${4 + (at * 7 + step * 5) % 17}`,
      }));
      return {
        party: customers[at % customers.length],
        invoice_date: date,
        due_date: date.add({ days: 30 }),
        lines: [["create", sold]],
      };
    }),
  );
  await env.call(post, invoices.slice(0, -1));
  await env.model("invoice.payment").create(
    await Promise.all(
      invoices.slice(0, -5).map(async (invoice) => ({
        invoice,
        date: invoice.due_date!,
        amount: (await invoice.total_amount)!,
      })),
    ),
  );
}

async function addCustomers(env: Env): Promise<Row<"party.party">[]> {
  const countries = await env.model("country.country").search();
  return await env.model("party.party").create(
    CUSTOMERS.map(([name, street, city, code, language], at) => ({
      name,
      lang: env.ref(`ir.lang_${language}`),
      email: `accounts@customer${at + 1}.example`,
      addresses: [["create", [{
        street,
        city,
        country: countries.find((country) => country.code === code),
      }]]],
    })),
  );
}

async function addTaxes(env: Env): Promise<Row<"invoice.tax">[]> {
  const [standard, reduced] = await env.model("invoice.tax").create([{
    name: "VAT, standard",
    rate: "0.23",
  }, { name: "VAT, reduced", rate: "0.135" }]);
  const templates = env.model("product.template");
  await templates.writeEach((await templates.search()).map((template) => ({
    rows: [template],
    values: { taxes: [["add", [template.type === "service" ? reduced : standard]]] },
  })));
  return [standard, reduced];
}
