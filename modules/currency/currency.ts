import {
  type Decimal,
  defineModel,
  type Env,
  Eval,
  expect,
  fields,
  msg,
  type Row,
  sql,
  unique,
  UserError,
} from "littoral";

export const Currency = defineModel("currency.currency", {
  string: "Currency",
  foundBy: ["code", "numeric_code", "symbol"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    code: fields.char("Code", { required: true, size: 3, help: "Three letters, as in ISO 4217." }),
    numeric_code: fields.char("Numeric code", { size: 3 }),
    symbol: fields.char("Symbol", { size: 10 }),
    digits: fields.integer("Decimal places", {
      required: true,
      default: 2,
      domain: [["digits", ">=", 0], ["digits", "<=", 12]],
    }),
    rounding: fields.numeric("Rounding", {
      required: true,
      default: "0.01",
      digits: [12, Eval("digits", 2)],
      domain: [["rounding", ">", 0]],
      help: "Amounts are multiples of this.",
    }),
    rates: fields.one2many("currency.currency.rate", "currency", "Rates"),
    rate: fields.computed(fields.numeric("Current rate", { digits: [12, 6] })),
  },
});

Currency.unit({
  digits: ({ digits }) => digits,
  symbol: ({ symbol, code }) => symbol || code,
  symbolFirst: true,
});

function dayOf(env: Env): Temporal.PlainDate {
  return expect.optional(expect.date)(env.context.date) ?? env.today();
}

Currency.compute("rate", {
  sql({ rates }, env) {
    const begun = rates.where(({ date }) => sql`${date} <= ${dayOf(env)}`);
    return sql`coalesce(${begun.first(({ rate }) => rate)}, 0)`;
  },
});

export const Rate = defineModel("currency.currency.rate", {
  string: "Currency Rate",
  accessFrom: "currency",
  recName: "date",
  order: [["date", "DESC"]],
  fields: {
    currency: fields.many2one("currency.currency", "Currency", {
      required: true,
      ondelete: "CASCADE",
    }),
    date: fields.date("From", { required: true, default: (env) => env.today() }),
    rate: fields.numeric("Rate", {
      required: true,
      digits: [12, 6],
      domain: [["rate", ">", 0]],
      help: "How much of this currency is worth one unit of the currency whose rate is 1.",
    }),
  },
  constraints: { one_a_day: unique(["currency", "date"], "A currency has only one rate a day.") },
});

/** An amount in another currency, at the rates of the context's `date` or of today. */
export async function convertAmount(
  env: Env,
  amount: Decimal,
  from: { readonly id: number },
  to: { readonly id: number },
  { round = true }: { readonly round?: boolean } = {},
): Promise<Decimal> {
  const both = await env.model("currency.currency").browse([from.id, to.id]);
  const { rounding } = both[1];
  if (from.id === to.id) return round ? amount.roundTo(rounding) : amount;
  const [given, wanted] = await Promise.all(both.map((currency) => rateOf(currency, env)));
  if (!round) return amount.times(wanted).dividedBy(given);
  return amount.times(wanted).dividedBy(given.times(rounding), 0).times(rounding);
}

async function rateOf(currency: Row<"currency.currency">, env: Env): Promise<Decimal> {
  const rate = await currency.rate;
  if (rate && !rate.equals(0)) return rate;
  throw new UserError(
    msg("The currency {currency} has no rate on {date}.", {
      currency: currency.name,
      date: dayOf(env),
    }),
  );
}

Currency.expose(
  "compute",
  {
    access: "read",
    params: [expect.integer, expect.decimal, expect.integer, expect.optional(expect.boolean)],
  },
  (env, from, amount, to, round) =>
    convertAmount(env.asCaller(), amount, { id: from }, { id: to }, { round }),
);
