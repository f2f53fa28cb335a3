import { type Data, Eval, menu, reportAction, windowAction, wizardAction } from "littoral";
import { Pay } from "./payment.ts";
import { Credit } from "./posting.ts";

const on = ["invoice.invoice"] as const;
const parent = "menu_invoicing";

export const menus: Data = [
  windowAction("invoice.invoice", "act_invoice", {
    name: "Invoices",
    tabs: [
      { name: "Draft", domain: [["state", "=", "draft"]], count: true },
      { name: "Posted", domain: [["state", "=", "posted"]], count: true },
      { name: "Overdue", domain: [["is_overdue", "=", true]], count: true },
      { name: "Paid", domain: [["state", "=", "paid"]] },
      { name: "All" },
    ],
  }),
  windowAction("invoice.invoice", "act_invoice_of_party", {
    name: "Invoices",
    on: ["party.party"],
    domain: [["party", "in", Eval("active_ids", [])]],
  }),
  windowAction("invoice.payment", "act_payment", { name: "Payments" }),
  windowAction("invoice.tax", "act_tax", { name: "Taxes", groups: ["group_invoice"] }),
  wizardAction(Pay, "wizard_pay", { name: "Pay", on }),
  wizardAction(Credit, "wizard_credit", { name: "Make a Credit Note", on }),
  reportAction("invoice.invoice", "report_invoice", { name: "Invoice" }),

  menu(parent, { name: "Invoicing", sequence: 5, icon: "tryton-currency" }),
  menu("menu_overview", { parent, action: "act_overview", sequence: 5, icon: "tryton-board" }),
  menu("menu_invoice", { parent, action: "act_invoice", sequence: 10 }),
  menu("menu_payment", { parent, action: "act_payment", sequence: 20 }),
  menu("menu_summary", { parent, action: "act_summary", sequence: 30, icon: "tryton-graph" }),
  menu("menu_tax", { parent, action: "act_tax", sequence: 40 }),
];
