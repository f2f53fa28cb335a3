import {
  defineModel,
  type Env,
  expect,
  extendModel,
  fields,
  msg,
  unique,
  ValidationError,
} from "littoral";

export const Company = defineModel("company.company", {
  string: "Company",
  recName: "party",
  publicName: true,
  cached: true,
  fields: {
    party: fields.many2one("party.party", "Party", {
      required: true,
      help: "Gives the company its name, addresses and contacts.",
    }),
    currency: fields.many2one("currency.currency", "Currency", { required: true }),
    timezone: fields.char("Time zone", {
      help: "Such as Europe/Brussels. It tells which day today is.",
    }),
    header: fields.text("Header", { help: "Printed at the top of documents." }),
    footer: fields.text("Footer", { help: "Printed at the bottom of documents." }),
    logo: fields.binary("Logo", { help: "A PNG or JPEG picture." }),
    employees: fields.one2many("company.employee", "company", "Employees", { copy: false }),
  },
  constraints: { party_unique: unique(["party"], "This party is a company already.") },
});

Company.autocomplete("timezone", ["timezone"], ({ timezone }) => {
  const typed = timezone?.toLowerCase() ?? "";
  return Intl.supportedValuesOf("timeZone").filter((zone) => zone.toLowerCase().includes(typed));
});

function isTimeZone(timeZone: string): boolean {
  try {
    return /^[a-z]/i.test(Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

Company.validate(["timezone"], (companies) => {
  for (const { timezone } of companies) {
    if (timezone && !isTimeZone(timezone)) {
      throw new ValidationError(msg("There is no time zone {timezone}.", { timezone }));
    }
  }
});

/** The id of the company that a call works for, if any. */
export function companyOf(env: Env): number | null {
  return expect.optional(expect.integer)(env.context.company) ?? null;
}

/** The company that a record belongs to. It is the context's, unless given. */
export const companyField = fields.many2one("company.company", "Company", {
  required: true,
  default: companyOf,
});

export const Sequence = extendModel("ir.sequence", {
  fields: {
    company: fields.many2one("company.company", "Company", {
      ondelete: "CASCADE",
      default: companyOf,
      help: "With none, it is for all.",
    }),
  },
});
