import { direct } from "../support/database.ts";
import type { Sale } from "./soak-clerks.ts";

/** Notes each lease that one drain takes over from another. The task's own row does not tell. */
export const WATCH_LEASES = `
  create table public.recovered (task integer);
  create function public.note_recovered() returns trigger language plpgsql as
    'begin insert into public.recovered values (new.id); return null; end';
  create trigger recovered after update on littoral.ir_queue for each row
    when (old.state = 'running' and new.state = 'running' and new.attempts > old.attempts)
    execute function public.note_recovered()`;

const INVOICES = `
  select id, number, state,
    (select count(*)::integer from littoral.invoice_line l
      join littoral."invoice_line-invoice_tax" k on k.line = l.id where l.invoice = i.id) lines,
    (select coalesce(json_agg(id), '[]') from littoral.invoice_payment where invoice = i.id) payments
  from littoral.invoice_invoice i`;

export async function countStored(url: string) {
  const [counts] = await direct(
    url,
    `select (select count(number)::integer from littoral.invoice_invoice) posted,
      (select count(*)::integer from littoral.invoice_payment) payments,
      (select count(*)::integer from public.recovered) recovered`,
  );
  return counts;
}

/** Compares what is stored with what was acknowledged. Each of its lists must be empty. */
export async function audit(url: string, sales: Sale[]) {
  const invoices = await direct(url, INVOICES);
  const posted = invoices.filter(({ state }) => state !== "draft");
  const payments = invoices.flatMap((invoice) => invoice.payments);
  const [{ next }] = await direct(
    url,
    "select max(number_next) as next from littoral.ir_sequence where prefix = 'INV-'",
  );
  const entries = await direct(url, "select source from littoral.ledger_entry");
  const undone = await direct(
    url,
    "select id, state, error from littoral.ir_queue where state <> 'done'",
  );
  const drawn = Array.from({ length: next - 1 }, (_, at) => `INV-${`${at + 1}`.padStart(4, "0")}`);
  const owed = [
    ...posted.map(({ id }) => `invoice ${id}`),
    ...payments.map((id) => `payment ${id}`),
  ];
  return {
    writes: [...lostWrites(invoices, sales), ...partWrites(invoices)],
    numbers: notOnce(drawn, posted.map(({ number }) => number)),
    tasks: [
      ...undone.map(({ id, state, error }) => `task ${id} is ${state}: ${error}`),
      ...notOnce(owed, entries.map(({ source }) => source)),
    ],
  };
}

function lostWrites(invoices, sales: Sale[]): string[] {
  const byId = new Map(invoices.map((invoice) => [invoice.id, invoice]));
  return sales.filter(({ id, isPosted, number, payments }) => {
    if (!id) return false;
    const stored = byId.get(id);
    // An id that was lost with its row can be given out again, so each is found only once.
    byId.delete(id);
    return !stored || isPosted && !stored.number ||
      number !== undefined && number !== stored.number ||
      payments.some((payment) => !stored.payments.includes(payment));
  }).map((sale) => `lost some of ${JSON.stringify(sale)}`);
}

function partWrites(invoices): string[] {
  return invoices.filter(({ number, state, lines, payments }) => {
    const states = number ? ["posted", "posted", "paid"] : ["draft"];
    return lines !== 2 || state !== states[payments.length];
  }).map((invoice) => `not whole: ${JSON.stringify(invoice)}`);
}

/** Whatever keeps `found` from being each of `wanted`, once. */
function notOnce(wanted: string[], found: string[]): string[] {
  const groups = Map.groupBy(found, (name) => name);
  const expected = new Set(wanted);
  return [...new Set([...wanted, ...found])].flatMap((name) => {
    const [count, due] = [groups.get(name)?.length ?? 0, Number(expected.has(name))];
    return count === due ? [] : `${name} is there ${count} times, not ${due}`;
  });
}
