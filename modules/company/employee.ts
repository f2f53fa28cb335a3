import { Bool, defineModel, Eval, expect, fields, If, sql } from "littoral";
import { companyField } from "./company.ts";

export const Employee = defineModel("company.employee", {
  string: "Employee",
  recName: "party",
  tree: "supervisor",
  fields: {
    party: fields.many2one("party.party", "Party", { required: true }),
    company: companyField,
    start_date: fields.date("First day"),
    end_date: fields.date("Last day", {
      domain: [If(Bool(Eval("start_date")), ["end_date", ">=", Eval("start_date")], [])],
    }),
    supervisor: fields.many2one("company.employee", "Supervisor", {
      domain: [["company", "=", Eval("company", -1)]],
    }),
    subordinates: fields.one2many("company.employee", "supervisor", "Subordinates", {
      copy: false,
      addRemove: [["supervisor", "=", null]],
      domain: [["company", "=", Eval("company", -1)]],
    }),
    active: fields.computed(fields.boolean("Active", { default: true })),
  },
});

Employee.compute("active", {
  sql({ start_date, end_date }, env) {
    const day = expect.optional(expect.date)(env.context.date) ?? env.today();
    return sql`${day} between coalesce(${start_date}, '-infinity') and coalesce(${end_date}, 'infinity')`;
  },
});
