// Invoicing, where each posting and each payment queues a task that books it. As a program, an app.
import { defineModel, defineModule, enqueue, extendModel, fields } from "littoral";
import { createApp, serve } from "littoral/server";
import { invoice, post } from "../../modules/invoice/mod.ts";

/** A task prints this when it has made its effect, and not yet committed it. */
export const BOOKING = "Booking";

const Entry = defineModel("ledger.entry", {
  string: "Entry",
  restricted: true,
  fields: { source: fields.char("Source") },
});

const booking = (kind: string) => async (rows, env) => {
  await env.model("ledger.entry").create(rows.map(({ id }) => ({ source: `${kind} ${id}` })));
  console.log(BOOKING);
  // Time in which to be killed.
  await new Promise((wake) => setTimeout(wake, 100));
};

const Invoice = extendModel("invoice.invoice");
const bookInvoice = Invoice.method("book", booking("invoice"));
Invoice.override(post, async (next, invoices, env) => {
  await next(invoices);
  await enqueue(env, bookInvoice, invoices);
});

const Payment = extendModel("invoice.payment");
const bookPayment = Payment.method("book", booking("payment"));
Payment.override("create", async (next, values, env) => {
  const payments = await next(values);
  await enqueue(env, bookPayment, payments);
  return payments;
});

export const ledger = defineModule({
  name: "ledger",
  depends: [invoice],
  models: [Entry, Invoice, Payment],
});

if (import.meta.main) {
  const app = createApp({ modules: [ledger] });
  if (Deno.args.length) await (await import("littoral/cli")).runCommand(app, Deno.args);
  await serve(app);
}
