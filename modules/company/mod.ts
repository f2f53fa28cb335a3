import { defineModule } from "littoral";
import { currency } from "../currency/mod.ts";
import { party } from "../party/mod.ts";
import { Company, Sequence } from "./company.ts";
import { Config, ConfigStart } from "./config.ts";
import { Employee } from "./employee.ts";
import { Mechanism, Party } from "./party.ts";
import { rights } from "./rights.ts";
import {
  ownCompanies,
  ownEmployees,
  shownCompanies,
  User,
  UserCompany,
  UserEmployee,
} from "./user.ts";
import { views } from "./views.ts";

export { companyField, companyOf } from "./company.ts";
export { companyRule } from "./rights.ts";

const models = [
  Company,
  Employee,
  User,
  UserCompany,
  UserEmployee,
  Sequence,
  Party,
  Mechanism,
  ConfigStart,
];

declare module "littoral" {
  interface Declarations {
    company: typeof models[number];
  }
}

/** The firms whose records these are, their employees, and each user's place in them. */
export const company = defineModule({
  name: "company",
  depends: [party, currency],
  strict: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  wizards: [Config],
  data: [rights, views],
  ruleNames: {
    company: async (env) => (await env.model("res.user").get(env.user.id)).company.id,
    companies: shownCompanies,
    employees: ownEmployees,
  },
  contextKeys: {
    company: (env) => env.user.isAdministrator ? "any" : ownCompanies(env),
    employee: (env) => env.user.isAdministrator ? "any" : ownEmployees(env),
  },
  async timeZone(env) {
    const companies = await env.model("company.company").search([], { order: [["id", "ASC"]] });
    const zones = new Map<unknown, string | null>(
      companies.map(({ id, timezone }) => [id, timezone]),
    );
    return (context) => zones.get(context.company);
  },
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
