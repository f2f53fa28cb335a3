import { defineModel, type Env, Eval, extendModel, fields, type Row, unique } from "littoral";
import { addPreferences } from "../res/mod.ts";

export const User = extendModel("res.user", {
  fields: {
    companies: fields.many2many("company.company", "Companies", {
      through: ["res.user-company.company", "user", "company"],
      help: "Those that the user may work for.",
    }),
    company: fields.many2one("company.company", "Company", {
      domain: [["id", "in", Eval("companies", [])]],
    }),
    employees: fields.many2many("company.employee", "Employees", {
      through: ["res.user-company.employee", "user", "employee"],
      domain: [["company", "in", Eval("companies", [])]],
      help: "Those that the user may act as.",
    }),
    employee: fields.many2one("company.employee", "Employee", {
      domain: [["id", "in", Eval("employees", [])], ["company", "=", Eval("company", -1)]],
    }),
    company_filter: fields.selection(
      [["one", "The current company"], ["all", "All my companies"]],
      "Show records of",
      { required: true, default: "one", sort: false },
    ),
  },
});

const PREFERENCES = ["company", "employee", "company_filter"] as const;
addPreferences(User, { editable: PREFERENCES, inContext: PREFERENCES });

async function onlyCompany(env: Env): Promise<Row<"company.company">[]> {
  const companies = await env.model("company.company").search([], { limit: 2 });
  return companies.length === 1 ? companies : [];
}

User.default("companies", onlyCompany);
User.default("company", async (env) => (await onlyCompany(env))[0] ?? null);

User.onChange("company", ["company", "employee", "employees"], async (user) => {
  const there = (await user.employees).filter(({ company }) => company.id === user.company.id);
  if (there.some(({ id }) => id === user.employee.id)) return;
  return { employee: there.length === 1 ? there[0] : null };
});

// Cached, so that servers remember what the functions below answer.
const LINK = { accessFrom: "user", cached: true } as const;
const END = { required: true, ondelete: "CASCADE" } as const;

export const UserCompany = defineModel("res.user-company.company", {
  ...LINK,
  string: "Company of a User",
  fields: {
    user: fields.many2one("res.user", "User", END),
    company: fields.many2one("company.company", "Company", END),
  },
  constraints: { once: unique(["user", "company"], "The user has this company already.") },
});

export const UserEmployee = defineModel("res.user-company.employee", {
  ...LINK,
  string: "Employee of a User",
  fields: {
    user: fields.many2one("res.user", "User", END),
    employee: fields.many2one("company.employee", "Employee", END),
  },
  constraints: { once: unique(["user", "employee"], "The user has this employee already.") },
});

export async function ownCompanies(env: Env): Promise<number[]> {
  const links = await env.model("res.user-company.company").search([["user", "=", env.user.id]]);
  return links.map(({ company }) => company.id);
}

export async function ownEmployees(env: Env): Promise<number[]> {
  const links = await env.model("res.user-company.employee").search([["user", "=", env.user.id]]);
  return links.map(({ employee }) => employee.id);
}

/** Those whose records the user has chosen to see. */
export async function shownCompanies(env: Env): Promise<number[]> {
  const [user, own] = await Promise.all([
    env.model("res.user").get(env.user.id),
    ownCompanies(env),
  ]);
  return own.filter((id) => user.company_filter === "all" || id === user.company.id);
}
