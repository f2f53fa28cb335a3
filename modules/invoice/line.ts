import {
  Bool,
  type Decimal,
  defineModel,
  type Env,
  Eval,
  fields,
  If,
  roundTo,
  type Row,
  sql,
} from "littoral";
import { convertAmount } from "../currency/mod.ts";
import { convertPrice } from "../product/mod.ts";
import { KEPT, MONEY } from "./invoice.ts";

const PRICE_PLACES = 4;

export const Line = defineModel("invoice.line", {
  string: "Invoice Line",
  accessFrom: "invoice",
  recName: "description",
  order: [["sequence", "ASC NULLS LAST"], ["id", "ASC"]],
  fields: {
    invoice: fields.many2one("invoice.invoice", "Invoice", { required: true, ondelete: "CASCADE" }),
    sequence: fields.integer("Sequence"),
    product: fields.many2one("product.product", "Product", { ondelete: "RESTRICT" }),
    description: fields.text("Description"),
    quantity: fields.numeric("Quantity", { required: true, default: "1", digits: "unit" }),
    unit: fields.many2one("product.uom", "Unit", {
      ondelete: "RESTRICT",
      domain: [If(Bool(Eval("unit_category")), ["category", "=", Eval("unit_category")], [])],
    }),
    unit_price: fields.numeric("Unit price", { required: true, digits: [16, PRICE_PLACES] }),
    taxes: fields.many2many("invoice.tax", "Taxes", {
      through: ["invoice.line-invoice.tax", "line", "tax"],
      domain: [["company", "=", Eval("company", -1)]],
    }),
    tax_links: fields.one2many("invoice.line-invoice.tax", "line", "Rates", { readonly: true }),
    amount: fields.computed(fields.numeric("Amount", MONEY), KEPT),
    label: fields.computed(fields.text("Printed as"), KEPT),
    unit_symbol: fields.computed(fields.char("Symbol of the unit"), KEPT),
    company: fields.computed(fields.many2one("company.company", "Company")),
    currency: fields.computed(fields.many2one("currency.currency", "Currency")),
    unit_category: fields.computed(fields.many2one("product.uom.category", "Category of the unit")),
  },
});

Line.compute("amount", {
  sql: ({ quantity, unit_price, invoice }) =>
    roundTo(sql`${quantity} * ${unit_price}`, invoice.rounding),
});
Line.compute("label", {
  sql: ({ description, product }) => sql`coalesce(nullif(${description}, ''), ${product.name})`,
});
Line.compute("unit_symbol", { sql: ({ unit }) => unit.symbol });
Line.compute("company", { sql: ({ invoice }) => invoice.company.id });
Line.compute("currency", { sql: ({ invoice }) => invoice.currency.id });
Line.compute("unit_category", { sql: ({ product }) => product.default_uom_category.id });

const PICKED = [
  "product",
  "unit",
  "_parent_invoice.company",
  "_parent_invoice.party",
  "_parent_invoice.currency",
  "_parent_invoice.invoice_date",
] as const;

/** The product's list price, per its own unit or another, and in the invoice's currency. */
async function listPrice(
  env: Env,
  invoice: Row<"invoice.invoice">,
  id: number,
  unit?: Row<"product.uom">,
): Promise<Decimal | undefined> {
  const there = env.withContext({ company: invoice.company.id, date: invoice.invoice_date });
  const [company, currency, product] = await Promise.all([
    invoice.company,
    invoice.currency,
    there.model("product.product").get(id),
  ]);
  if (!company || !currency) return;
  const [price, usual] = await Promise.all([product.list_price_used, product.default_uom]);
  if (!price || unit && usual.category.id !== unit.category.id) return;
  const converted = await convertAmount(
    there,
    convertPrice(price, usual, unit ?? usual),
    company.currency,
    currency,
    { round: false },
  );
  return converted.round(Math.min(converted.scale, PRICE_PLACES));
}

/** A product's name, in the language of the invoice's customer. */
async function nameFor(
  env: Env,
  invoice: Row<"invoice.invoice">,
  id: number,
): Promise<string | null> {
  const language = (await (await invoice.party)?.lang)?.code ?? env.context.language;
  return await (await env.withContext({ language }).model("product.product").get(id)).name;
}

Line.onChange("product", PICKED, async (line, env) => {
  const [product, invoice] = await Promise.all([line.product, line.invoice]);
  if (!product || !invoice) return;
  const [unit, taxes, description, unit_price] = await Promise.all([
    product.default_uom,
    product.taxes,
    nameFor(env, invoice, product.id),
    listPrice(env, invoice, product.id),
  ]);
  const isOwn = ({ company, active }: Row<"invoice.tax">): boolean =>
    active && company.id === invoice.company.id;
  return { unit, description, unit_price, taxes: taxes.filter(isOwn) };
});

Line.onChange("unit", PICKED, async (line, env) => {
  const [invoice, unit] = await Promise.all([line.invoice, line.unit]);
  if (line.product.id && invoice && unit) {
    return { unit_price: await listPrice(env, invoice, line.product.id, unit) };
  }
});
