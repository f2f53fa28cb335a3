import {
  type Env,
  expect,
  hmacSha256,
  MissingError,
  msg,
  route,
  type Row,
  sameSecret,
  UserError,
} from "littoral";

/** Takes a payment provider's signed notice: `{ invoice, amount, reference, date }`. */
export const notices = route("POST", "/invoice/payments", async (request, env) => {
  const secret = env.setting("INVOICE_WEBHOOK_SECRET", null);
  if (!secret) return new Response(null, { status: 404 });
  const signature = request.headers.get("x-signature")?.replace(/^sha256=/, "") ?? "";
  if (!sameSecret(signature, hmacSha256(secret, request.body))) {
    return new Response(null, { status: 401 });
  }

  const notice = expect.dictionary(request.json());
  const [reference, amount] = [expect.text(notice.reference).trim(), expect.decimal(notice.amount)];
  if (!reference) throw new UserError("A notice needs a reference.");
  const invoice = await invoiceNamed(notice.invoice, env);
  const { code } = await invoice.currency;
  if (
    (expect.optional(expect.text)(notice.currency) ?? code).toUpperCase() !== code.toUpperCase()
  ) {
    throw new UserError(msg("The invoice is in {code}.", { code }));
  }
  const payments = env.withContext({ company: invoice.company.id }).model("invoice.payment");
  // A repeat that comes at the same time then starts again, and finds the payment.
  await env.model("invoice.invoice").lock([invoice]);
  const known = await payments.find([
    ["reference", "=", reference],
    ["invoice", "=", invoice],
    ["amount", "=", amount],
  ]);
  const [payment] = known ? [known] : await payments.create([{
    invoice,
    amount,
    reference,
    date: expect.optional(expect.date)(notice.date),
  }]);
  return { payment: payment.id };
}, { public: true });

/** By its id, or by its number as long as no other company has that too. */
async function invoiceNamed(name: unknown, env: Env): Promise<Row<"invoice.invoice">> {
  const invoices = env.model("invoice.invoice");
  if (typeof name !== "string") return await invoices.get(expect.integer(name));
  const found = await invoices.search([["number", "=", name]], { limit: 2 });
  if (found.length > 1) {
    throw new UserError(msg("Several invoices have the number {name}. Give the id.", { name }));
  }
  if (!found.length) throw new MissingError(msg("No invoice has the number {name}.", { name }));
  return found[0];
}
