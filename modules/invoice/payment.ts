import {
  Button,
  defineModel,
  defineWizard,
  type Env,
  fields,
  msg,
  type Row,
  sql,
  StateTransition,
  StateView,
  unique,
  UserError,
  ValidationError,
} from "littoral";
import { MONEY } from "./invoice.ts";

const paymentFields = {
  date: fields.date("Date", { required: true, default: (env) => env.today() }),
  amount: fields.numeric("Amount", { ...MONEY, required: true, domain: [["amount", ">", 0]] }),
  reference: fields.char("Reference", { copy: false, help: "The bank's or the provider's." }),
};

export const Payment = defineModel("invoice.payment", {
  string: "Payment",
  accessFrom: "invoice",
  recName: "date",
  foundBy: ["reference", "invoice"],
  order: [["date", "DESC"], ["id", "DESC"]],
  fields: {
    invoice: fields.many2one("invoice.invoice", "Invoice", {
      required: true,
      final: true,
      domain: [["state", "in", ["posted", "paid"]]],
    }),
    ...paymentFields,
    currency: fields.computed(fields.many2one("currency.currency", "Currency")),
  },
  constraints: {
    reference_unique: unique(["reference"], "Another payment has this reference.", {
      where: sql`reference <> ''`,
    }),
  },
});

Payment.compute("currency", { sql: ({ invoice }) => invoice.currency.id });

Payment.onChange("invoice", ["invoice"], async ({ invoice }) => ({
  amount: await (await invoice)?.amount_to_pay,
}));

/** Makes the state of each payment's invoice fit what is left to pay. */
async function settle(payments: readonly Row<"invoice.payment">[], env: Env): Promise<void> {
  const records = env.model("invoice.invoice");
  const ids = [...new Set(payments.map(({ invoice }) => invoice.id))];
  // Or two payments at once could each find enough left.
  await records.lock(ids);
  const invoices = await records.browse(ids);
  const changes = await Promise.all(invoices.map(async (invoice) => ({
    rows: [invoice],
    values: { state: await stateOf(invoice) },
  })));
  await records.writeEach(changes);
}

async function stateOf(invoice: Row<"invoice.invoice">): Promise<"posted" | "paid"> {
  const sign = (await invoice.amount_to_pay)?.compare(0);
  if (sign !== -1) return sign ? "posted" : "paid";
  throw new ValidationError(
    msg("That is more than is left to pay of {invoice}.", { invoice: invoice.number }),
  );
}

Payment.validate(["amount"], settle);

Payment.override("delete", async (next, payments, env) => {
  await next(payments);
  await settle(payments, env);
});

export const PayStart = defineModel("invoice.pay.start", {
  string: "Payment",
  kind: "form",
  fields: {
    invoice: fields.many2one("invoice.invoice", "Invoice", { readonly: true }),
    currency: fields.many2one("currency.currency", "Currency", { readonly: true }),
    ...paymentFields,
  },
});

/** Enters a payment, at first of all that is left. */
export const Pay = defineWizard("invoice.pay", {
  start: "start",
  states: {
    start: StateView("invoice.pay.start", "pay_start_view_form", [
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Pay", "pay", { icon: "tryton-ok", default: true }),
    ]),
    pay: StateTransition(),
  },
});

Pay.defaults("start", async (wizard) => {
  const [invoice, ...others] = await wizard.records("invoice.invoice");
  if (invoice?.state !== "posted" || others.length) {
    throw new UserError("Choose one posted invoice that is not paid yet.");
  }
  return { invoice, currency: invoice.currency, amount: await invoice.amount_to_pay };
});

Pay.transition("pay", async (wizard, env) => {
  const { invoice, date, amount, reference } = wizard.form("start");
  await env.model("invoice.payment").create([{ invoice, date, amount, reference }]);
  return "end";
});
