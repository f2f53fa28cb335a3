import {
  board,
  boardAction,
  type Data,
  Date,
  defineModel,
  expect,
  fields,
  graph,
  sql,
  view,
  windowAction,
} from "littoral";
import { MONEY } from "./invoice.ts";

export const Summary = defineModel("invoice.summary", {
  string: "Sales",
  kind: "query",
  order: [["month", "DESC"], ["party", "ASC"]],
  fields: {
    company: fields.many2one("company.company", "Company"),
    month: fields.date("Month"),
    party: fields.many2one("party.party", "Customer"),
    currency: fields.many2one("currency.currency", "Currency"),
    untaxed_amount: fields.numeric("Before tax", MONEY),
    in_own_currency: fields.computed(fields.boolean("In the company's currency")),
  },
});

export const Period = defineModel("invoice.summary.context", {
  string: "Period",
  kind: "form",
  fields: { from_date: fields.date("From"), to_date: fields.date("To") },
});

Summary.from("invoice.invoice", {
  where({ context }) {
    const [from, to] = [context.from_date, context.to_date].map(expect.optional(expect.date));
    return [
      ["state", "in", ["posted", "paid"]],
      from ? ["invoice_date", ">=", from] : [],
      to ? ["invoice_date", "<=", to] : [],
    ];
  },
  columns: ({ company, invoice_date, party, currency }) => ({
    company: company.id,
    month: sql`date_trunc('month', ${invoice_date})::date`,
    party: party.id,
    currency: currency.id,
  }),
  sums: ({ type, untaxed_amount }) => ({
    untaxed_amount: sql`${untaxed_amount} * case ${type} when 'credit_note' then -1 else 1 end`,
  }),
});

Summary.compute("in_own_currency", {
  sql: ({ currency, company }) => sql`${currency.id} = ${company.currency.id}`,
});

export const overview: Data = [
  view("invoice.summary", "summary_view_list")`
    <tree>
      <field name="company" optional="1"/>
      <field name="month"/>
      <field name="party" expand="1"/>
      <field name="untaxed_amount" symbol="currency"/>
    </tree>`,
  view("invoice.summary.context", "summary_context_view_form")`
    <form>
      <label name="from_date"/><field name="from_date"/>
      <label name="to_date"/><field name="to_date"/>
    </form>`,
  graph("invoice.summary", "summary_view_graph", {
    x: "month",
    y: [{ field: "untaxed_amount", color: "#267f82" }],
  }),
  windowAction("invoice.summary", "act_summary", {
    name: "Sales",
    views: ["summary_view_list", "summary_view_graph"],
    contextModel: "invoice.summary.context",
  }),
  windowAction("invoice.summary", "act_sales_by_month", {
    name: "Sales by Month",
    views: ["summary_view_graph"],
    domain: [["in_own_currency", "=", true], ["month", ">=", Date(null, null, 1, -1)]],
  }),
  view("invoice.invoice", "invoice_view_overdue", { priority: 20 })`
    <tree creatable="0">
      <field name="number" width="80"/>
      <field name="party" width="125"/>
      <field name="due_date" width="100"/>
      <field name="amount_to_pay" width="95" symbol="currency"/>
    </tree>`,
  windowAction("invoice.invoice", "act_overdue", {
    name: "Overdue Invoices",
    views: ["invoice_view_overdue", "invoice_view_form"],
    domain: [["is_overdue", "=", true]],
    order: [["due_date", "ASC"]],
  }),
  board("overview_view_board")`
    <board col="2">
      <action name="act_sales_by_month"/>
      <action name="act_overdue"/>
    </board>`,
  boardAction("overview_view_board", "act_overview", {
    name: "Overview",
    groups: ["group_invoice"],
  }),
];
