// What the web client sends for a clerk. Each takes a caller and the result of `newBusiness`.
import { d } from "../support/business.ts";

const COLUMNS = [
  "code",
  "name",
  "type",
  "list_price_used",
  "default_uom",
  "default_uom.rec_name",
  "_timestamp",
];
const TOTALS = ["untaxed_amount", "tax_amount", "total_amount", "amount_to_pay"];

/** The web client's, for a completion too. */
const LIMIT = 1000;

function linesOf({ products }, count: number, turn: number) {
  return Array.from({ length: count }, (_, at) => {
    const { id, names, unit, price, tax } = products[(turn * 31 + at) % products.length];
    return {
      sequence: at + 1,
      product: id,
      description: names[1],
      quantity: d(String(1 + (turn + at) % 9)),
      unit,
      unit_price: price,
      taxes: [tax],
    };
  });
}

export const listProducts = (caller, { context }) =>
  caller.send("model.product.product.search_read", [], 0, 80, null, COLUMNS, context);

/** Of an unsaved form, with the fields that its totals depend on, and all those of its lines. */
export function askTotals(caller, firm, count: number, turn: number) {
  const { company, currency } = firm.head;
  const lines = linesOf(firm, count, turn).map((line, at) => ({
    id: -2 - at,
    ...line,
    amount: line.quantity.times(line.unit_price),
    company,
    currency,
  }));
  const form = { id: -1, state: "draft", currency, lines, payments: [] };
  return caller.send("model.invoice.invoice.on_change_with", form, TOTALS, firm.context);
}

/** Answers with the invoice's id. */
export async function save(caller, firm, count: number, turn: number): Promise<number> {
  const lines = linesOf(firm, count, turn)
    .map((line) => ({ ...line, taxes: [["add", line.taxes]] }));
  const values = { ...firm.head, lines: [["create", lines]] };
  return (await caller.call("model.invoice.invoice.create", [values], firm.context))[0];
}

export const post = (caller, { context }, id: number) =>
  caller.send("model.invoice.invoice.post", [id], context);

export const complete = (caller, { context }, typed: string) =>
  caller.send("model.party.party.autocomplete", typed, [], LIMIT, null, context);
