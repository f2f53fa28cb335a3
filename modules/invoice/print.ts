import { type Decimal, type Env, format, msg, type Row } from "littoral";
import { type Block, pdfLayout } from "littoral/pdf";

type Invoice = Row<"invoice.invoice">;

const [ACCENT, GREY] = ["#1f5f63", "#666666"];
const FIGURES = { align: "right", width: "auto" } as const;

const percent = (rate: Decimal | null): string =>
  rate ? msg("{rate}%", { rate: rate.times(100).trimmed() }) : "";

/** A name in bold, and the lines below it. */
function letterhead(text: string | null): Block {
  const [name = "", ...others] = text?.split("\n") ?? [];
  return [{ text: name, bold: true, size: 11 }, others.join("\n")];
}

async function heading(invoice: Invoice, title: string): Promise<Block> {
  const [company, credited] = await Promise.all([invoice.company, invoice.credited]);
  const [logo, issuer, recipient] = await Promise.all([
    company.logo,
    invoice.issuer,
    invoice.recipient,
  ]);
  const facts = [
    [msg("Number"), invoice.number],
    [msg("Date"), invoice.invoice_date && format.date(invoice.invoice_date)],
    [msg("Due date"), invoice.due_date && format.date(invoice.due_date)],
    [msg("Credits the invoice"), credited?.number],
  ].filter(([, value]) => value).map(([label, value]) => [{ stack: [label], color: GREY }, value]);
  return [
    {
      columns: [
        [logo && { picture: logo, fit: [170, 56] }, {
          stack: [letterhead(issuer)],
          above: logo ? 10 : 0,
        }],
        {
          width: 210,
          stack: [
            { text: title, size: 22, color: ACCENT, align: "right" },
            { table: [{ align: "right" }, FIGURES], rows: facts, ruled: false, above: 6 },
          ],
        },
      ],
    },
    { above: 28, stack: [{ text: msg("Billed to"), color: GREY }, letterhead(recipient)] },
  ];
}

type Money = (amount: Decimal | null) => string;

async function lines(invoice: Invoice, money: Money): Promise<Block> {
  const places = (await invoice.rounding)?.scale ?? 0;
  const rows = await Promise.all((await invoice.lines).map(async (line) => {
    const [label, unit, taxes, amount] = await Promise.all([
      line.label,
      line.unit_symbol,
      line.tax_links,
      line.amount,
    ]);
    const price = line.unit_price.round(Math.max(places, line.unit_price.trimmed().scale));
    const rates = await Promise.all(taxes.map(({ rate }) => rate));
    return [
      label,
      `${format.number(line.quantity.trimmed())} ${unit ?? ""}`,
      money(price),
      rates.map(percent).join("\n"),
      money(amount),
    ];
  }));
  const figures = [msg("Quantity"), msg("Unit price"), msg("Tax"), msg("Amount")]
    .map((heading) => ({ ...FIGURES, heading }));
  return { table: [{ heading: msg("Description") }, ...figures], rows, above: 28 };
}

async function totals(invoice: Invoice, money: Money, env: Env): Promise<Block> {
  const [untaxed, taxes, total] = await Promise.all([
    invoice.untaxed_amount,
    env.model("invoice.tax_total")
      .totals([["invoice", "=", invoice]], { by: ["rate", "name"], sum: ["base", "amount"] }),
    invoice.total_amount,
  ]);
  const taxRows = taxes.map(({ name, rate, base, amount }) => {
    const text = msg("{rate} of {base}", { rate: percent(rate), base: money(base) });
    return [[name, { text, color: GREY, size: 8 }], money(amount)];
  });
  const totalRow = [msg("Total"), money(total)].map((text) => ({
    text,
    bold: true,
    size: 12,
    color: ACCENT,
  }));
  const rows = [[msg("Before tax"), money(untaxed)], ...taxRows, totalRow];
  return {
    unbroken: true,
    above: 12,
    stack: [{ columns: [[], { table: [{}, FIGURES], rows, width: 230 }] }],
  };
}

function titleOf({ state, type }: Invoice): string {
  if (state === "draft") return msg("Draft");
  if (state === "cancelled") return msg("Cancelled");
  return type === "invoice" ? msg("Invoice") : msg("Credit note");
}

export const layout = pdfLayout("invoice.invoice", async (invoice, env) => {
  const [symbol, footer] = await Promise.all([invoice.symbol, invoice.footer]);
  const money: Money = (amount) => amount ? format.amount(amount, symbol ?? "") : "";
  const title = `${titleOf(invoice)} ${invoice.number ?? ""}`.trim();
  return {
    title,
    content: [
      await Promise.all([
        heading(invoice, titleOf(invoice)),
        lines(invoice, money),
        totals(invoice, money, env),
      ]),
      invoice.comment && { text: invoice.comment, above: 24 },
    ],
    footer: (page, pages) => ({
      color: GREY,
      size: 8,
      columns: [[footer], {
        text: `${title} · ${msg("Page {page} of {pages}", { page, pages })}`,
        ...FIGURES,
      }],
    }),
  };
}, { language: (invoice) => invoice.language });
