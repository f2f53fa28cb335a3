import { access, type Data, group, keptBy, rule } from "littoral";
import { companyRule } from "../company/mod.ts";

const staff = { group: "group_invoice" };

export const rights: Data = [
  group("group_invoice", "Invoicing", { members: ["res.user_admin"] }),
  access("invoice.invoice", ["read", "write", "create", "delete"], staff),
  access("invoice.summary", ["read"], staff),
  keptBy("group_invoice", ["invoice.tax"]),
  rule("invoice.invoice", "rule_invoice_companies", companyRule),
  rule("invoice.summary", "rule_summary_companies", companyRule),
  rule("invoice.tax", "rule_tax_companies", companyRule),
];
