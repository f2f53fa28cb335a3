import { access, type Data, Eval, group, keptBy, rule } from "littoral";

/** For `rule`: keeps every user to the records of their companies, and to those of none. */
export const companyRule = {
  name: "The user's companies",
  for: "global",
  domain: ["OR", ["company", "in", Eval("companies", [])], ["company", "=", null]],
} as const;

const members = ["res.user_admin"];

export const rights: Data = [
  group("group_company_admin", "Company Administration", { members }),
  group("group_employee_admin", "Employee Administration", { members }),
  keptBy("group_company_admin", ["company.company"]),
  keptBy("group_employee_admin", ["company.employee"]),
  access("ir.sequence", ["read"]),
  rule("ir.sequence", "rule_sequence_companies", companyRule),
];
