import {
  defineModel,
  Eval,
  fields,
  In,
  joinTexts,
  Not,
  roundTo,
  type Row,
  sql,
  unique,
} from "littoral";
import { companyField, companyOf } from "../company/mod.ts";
import { heirOf } from "../party/mod.ts";

/** A posted invoice keeps what these formulas gave, whatever changes around it. */
export const KEPT = { kept: true } as const;

export const MONEY = { digits: "currency" } as const;

export const Invoice = defineModel("invoice.invoice", {
  string: "Invoice",
  chat: true,
  globalSearch: true,
  foundBy: ["party"],
  order: [["invoice_date", "DESC NULLS FIRST"], ["id", "DESC"]],
  fields: {
    company: { ...companyField, final: true },
    type: fields.selection([["invoice", "Invoice"], ["credit_note", "Credit note"]], "Type", {
      required: true,
      default: "invoice",
      sort: false,
    }),
    number: fields.char("Number", { readonly: true, index: true }),
    state: fields.selection(
      [["draft", "Draft"], ["posted", "Posted"], ["paid", "Paid"], ["cancelled", "Cancelled"]],
      "State",
      { required: true, readonly: true, default: "draft", sort: false },
    ),
    party: fields.many2one("party.party", "Customer", { required: true }),
    address: fields.many2one("party.address", "Address", {
      ondelete: "RESTRICT",
      domain: [["party", "=", Eval("party", -1)]],
    }),
    currency: fields.many2one("currency.currency", "Currency", { required: true }),
    invoice_date: fields.date("Date", {
      copy: false,
      help: "With none, it is the day of posting.",
    }),
    due_date: fields.date("Due date", { copy: false }),
    comment: fields.text("Comment", { help: "Printed below the totals." }),
    credited: fields.many2one("invoice.invoice", "Credits the invoice", {
      readonly: true,
      states: { invisible: Not(Eval("credited")) },
    }),
    sent_on: fields.date("Put in the outbox on", {
      help: "The relate E-mails tells whether the mail has left.",
      readonly: true,
      states: { invisible: Not(Eval("sent_on")) },
    }),
    reminded_on: fields.date("Last reminder", { readonly: true }),
    lines: fields.one2many("invoice.line", "invoice", "Lines"),
    tax_totals: fields.one2many("invoice.tax_total", "invoice", "Taxes", { readonly: true }),
    payments: fields.one2many("invoice.payment", "invoice", "Payments", {
      copy: false,
      states: { invisible: In(Eval("state"), ["draft", "cancelled"]) },
    }),

    untaxed_amount: fields.computed(fields.numeric("Before tax", MONEY), KEPT),
    // A form cannot tell what a query model reads, so `depends` says when to ask again.
    tax_amount: fields.computed(
      fields.numeric("Tax", { ...MONEY, depends: ["lines", "currency"] }),
      KEPT,
    ),
    total_amount: fields.computed(fields.numeric("Total", MONEY), KEPT),
    amount_to_pay: fields.computed(fields.numeric("Left to pay", MONEY)),
    is_overdue: fields.computed(fields.boolean("Overdue")),

    issuer: fields.computed(fields.text("Issuer"), KEPT),
    recipient: fields.computed(fields.text("Billed to"), KEPT),
    footer: fields.computed(fields.text("Footer"), KEPT),
    language: fields.computed(fields.char("Language"), KEPT),
    symbol: fields.computed(fields.char("Symbol"), KEPT),
    rounding: fields.computed(fields.numeric("Rounding"), KEPT),
  },
  workflow: {
    field: "state",
    transitions: [
      ["draft", "posted"],
      ["draft", "cancelled"],
      ["posted", "paid"],
      ["paid", "posted"], // when a payment is taken back
    ],
    frozen: ["posted", "paid", "cancelled"],
    unfrozen: ["payments", "sent_on", "reminded_on"],
  },
  constraints: {
    number_unique: unique(["company", "type", "number"], "Another invoice has this number."),
  },
});

Invoice.compute("rec_name", {
  sql: ({ number, id }) => sql`coalesce(${number}, '(' || ${id} || ')')`,
});

Invoice.compute("rounding", { sql: ({ currency }) => currency.rounding });
Invoice.compute("untaxed_amount", {
  sql: ({ lines, rounding }) => roundTo(lines.sum(({ amount }) => amount), rounding),
});
Invoice.compute("tax_amount", {
  sql: ({ tax_totals, rounding }) => roundTo(tax_totals.sum(({ amount }) => amount), rounding),
});
Invoice.compute("total_amount", {
  sql: ({ untaxed_amount, tax_amount }) => sql`${untaxed_amount} + ${tax_amount}`,
});
Invoice.compute("amount_to_pay", {
  sql({ state, total_amount, payments }) {
    const paid = payments.sum(({ amount }) => amount);
    return sql`case when ${state} = 'cancelled' then 0 else ${total_amount} - ${paid} end`;
  },
});
Invoice.compute("is_overdue", {
  sql({ state, type, total_amount, due_date }, env) {
    const isOwed = sql`${state} = 'posted' and ${type} = 'invoice' and ${total_amount} > 0`;
    return sql`(${isOwed} and ${due_date} < ${env.today()}) is true`;
  },
});

Invoice.compute("issuer", {
  sql: ({ company: { party, header } }) =>
    joinTexts("\n", [
      party.name,
      party.addresses.where(({ active }) => active).first(({ full_address }) => full_address),
      party.tax_identifier.code,
      header,
    ]),
});
Invoice.compute("recipient", {
  // Nothing for a cancelled one, whose party may still be erased.
  sql: ({ state, party, address }) => {
    const name = sql`coalesce(nullif(${address.party_name}, ''), ${party.rec_name})`;
    const lines = joinTexts("\n", [name, address.full_address, party.tax_identifier.code]);
    return sql`case when ${state} <> 'cancelled' then ${lines} end`;
  },
});
Invoice.compute("footer", { sql: ({ company }) => company.footer });
Invoice.compute("language", { sql: ({ party }) => party.lang.code });
Invoice.compute("symbol", {
  sql: ({ currency }) => sql`coalesce(nullif(${currency.symbol}, ''), ${currency.code})`,
});

Invoice.default("currency", async (env) => {
  const company = await env.model("company.company").find([["id", "=", companyOf(env)]]);
  return company?.currency ?? null;
});

async function firstAddress(
  party: { addresses: PromiseLike<readonly Row<"party.address">[]> },
): Promise<number | null> {
  return (await party.addresses).find(({ active }) => active)?.id ?? null;
}

Invoice.onChange("company", ["company"], async ({ company }) => ({
  currency: (await company)?.currency,
}));
Invoice.onChange("party", ["party"], async ({ party }) => ({
  address: await firstAddress(party),
}));

// For programs, which create an invoice without a form.
Invoice.onSave([], async ({ company, currency, party }, _env, { address }) => ({
  currency: currency.id ?? (await company)?.currency,
  address: address === undefined ? await firstAddress(party) : address,
}));

// A party that was replaced since has handed its addresses on, so the copy is for its heir.
Invoice.override(
  "copy",
  async (next, copies) =>
    await next(
      await Promise.all(copies.map(async ({ original, values }) => ({
        original,
        values: { party: await heirOf(await original.party), ...values },
      }))),
    ),
);
