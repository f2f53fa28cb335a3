import {
  type Data,
  defineWizard,
  type Env,
  Equal,
  Eval,
  extendModel,
  msg,
  Not,
  record,
  type Row,
  sameValue,
  StateAction,
  UserError,
} from "littoral";
import { nextNumbers } from "../ir/mod.ts";

export const Posting = extendModel("invoice.invoice");

type Invoice = Row<"invoice.invoice">;

export const sequenceTypes: Data = [
  record("ir.sequence.type", "sequence_type_invoice", { name: "Invoice" }),
  record("ir.sequence.type", "sequence_type_credit_note", { name: "Credit note" }),
];

/** The sequence of an invoice's company and type. The first posting makes it. */
async function sequenceOf({ company, type }: Invoice, env: Env): Promise<Row<"ir.sequence">> {
  const sequences = env.withContext({ active_test: false }).model("ir.sequence");
  const sequence_type = env.ref(`invoice.sequence_type_${type}`);
  const known = await sequences.find(
    [["company", "=", company], ["sequence_type", "=", sequence_type]],
    [["active", "DESC"], ["id", "DESC"]],
  );
  if (known) return known;
  // Of two first postings at once, one then starts again, and finds the other's sequence.
  await env.model("company.company").lock([company]);
  const [name, prefix] = type === "invoice"
    ? [msg("Invoice"), "INV-"]
    : [msg("Credit note"), "CN-"];
  const [made] = await sequences.create([{ name, prefix, padding: 4, company, sequence_type }]);
  return made;
}

/** The button that numbers and freezes drafts. */
export const post = Posting.button("post", {
  string: "Post",
  icon: "tryton-ok",
  transition: "posted",
  states: { invisible: Not(Equal(Eval("state"), "draft")) },
}, async (invoices, env) => {
  for (const invoice of invoices.filter(({ state }) => state === "draft")) {
    const [lines, total, sequence] = await Promise.all([
      invoice.lines,
      invoice.total_amount,
      sequenceOf(invoice, env),
    ]);
    if (!lines.length) throw new UserError("An invoice needs a line before it is posted.");
    const there = env.withContext({ company: invoice.company.id });
    const date = invoice.invoice_date ?? there.today();
    const [number] = await nextNumbers(there.withContext({ date }), sequence);
    await there.model("invoice.invoice").write([invoice], {
      number,
      invoice_date: date,
      state: total?.equals(0) ? "paid" : "posted",
    });
  }
});

Posting.button("cancel", {
  string: "Cancel",
  icon: "tryton-cancel",
  transition: "cancelled",
  confirm: "A cancelled invoice cannot be used again. Cancel it?",
});

async function warnOfNewRates(invoice: Invoice, env: Env): Promise<void> {
  for (const { tax, name, rate } of await invoice.tax_totals) {
    if (sameValue(rate, (await tax)?.rate)) continue;
    await env.warn(
      [invoice.id, tax.id],
      msg("The rate of {tax} has changed since the invoice was posted.", { tax: name }),
      "The credit note has today's rate, unless you give its lines another tax.",
    );
  }
}

/** Makes a draft credit note of each invoice, and opens it. */
export const Credit = defineWizard("invoice.credit", {
  start: "credit",
  states: { credit: StateAction("act_invoice") },
});

Credit.launch("credit", async (wizard, env) => {
  const invoices = await wizard.records("invoice.invoice");
  if (invoices.some(({ number, type }) => !number || type !== "invoice")) {
    throw new UserError("Only a posted invoice can be credited.");
  }
  for (const invoice of invoices) await warnOfNewRates(invoice, env);
  const earlier = await env.model("invoice.invoice")
    .find([["credited", "in", invoices], ["number", "!=", null]]);
  if (earlier) {
    await env.warn(
      invoices,
      msg("There is a credit note already: {number}.", { number: earlier.number }),
    );
  }
  const records = await env.model("invoice.invoice").copy(
    invoices,
    (credited) => ({ type: "credit_note", credited }),
  );
  return { records, name: "Credit Notes" };
});

Posting.button("pay", {
  string: "Pay",
  icon: "tryton-currency",
  action: "wizard_pay",
  states: { invisible: Not(Equal(Eval("state"), "posted")) },
});
