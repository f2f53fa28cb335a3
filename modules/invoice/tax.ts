import { defineModel, Eval, extendModel, fields, roundTo, sql, unique } from "littoral";
import { companyField } from "../company/mod.ts";
import { KEPT } from "./invoice.ts";

export const Tax = defineModel("invoice.tax", {
  string: "Tax",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    rate: fields.numeric("Rate", { required: true, digits: [4, 6] }),
    company: { ...companyField, final: true },
  },
});

const OWNER = { required: true, ondelete: "CASCADE" } as const;

export const LineTax = defineModel("invoice.line-invoice.tax", {
  string: "Tax of an Invoice Line",
  accessFrom: "line",
  fields: {
    line: fields.many2one("invoice.line", "Line", OWNER),
    tax: fields.many2one("invoice.tax", "Tax", {
      required: true,
      domain: [["company", "=", Eval("line.company", -1)]],
    }),
    name: fields.computed(fields.char("Name"), KEPT),
    rate: fields.computed(fields.numeric("Rate"), KEPT),
  },
  constraints: { once: unique(["line", "tax"], "The line has this tax already.") },
});

LineTax.compute("name", { sql: ({ tax }) => tax.name });
LineTax.compute("rate", { sql: ({ tax }) => tax.rate });

/** Each tax of an invoice, worked out once on the sum of its lines. */
export const TaxTotal = defineModel("invoice.tax_total", {
  string: "Tax of an Invoice",
  kind: "query",
  accessFrom: "invoice",
  order: [["rate", "ASC"], ["name", "ASC"]],
  fields: {
    invoice: fields.many2one("invoice.invoice", "Invoice"),
    tax: fields.many2one("invoice.tax", "Tax"),
    name: fields.char("Name"),
    rate: fields.numeric("Rate"),
    base: fields.numeric("Base"),
    amount: fields.computed(fields.numeric("Amount")),
  },
});

TaxTotal.from("invoice.line-invoice.tax", {
  columns: ({ line, tax, name, rate }) => ({ invoice: line.invoice.id, tax: tax.id, name, rate }),
  sums: ({ line }) => ({ base: line.amount }),
});

TaxTotal.compute("amount", {
  sql: ({ base, rate, invoice }) => roundTo(sql`${base} * ${rate}`, invoice.rounding),
});

export const Template = extendModel("product.template", {
  fields: {
    taxes: fields.many2many("invoice.tax", "Taxes", {
      through: ["product.template-invoice.tax", "template", "tax"],
    }),
  },
});

export const TemplateTax = defineModel("product.template-invoice.tax", {
  string: "Tax of a Product",
  accessFrom: "template",
  fields: {
    template: fields.many2one("product.template", "Product", OWNER),
    tax: fields.many2one("invoice.tax", "Tax", OWNER),
  },
  constraints: { once: unique(["template", "tax"], "The product has this tax already.") },
});
