// Compiled, never run: a small business with no casts, and the slips that must not compile.
import {
  type Decimal,
  defineModel,
  defineModule,
  type Env,
  expect,
  extendModel,
  fields,
  round,
  roundTo,
  sql,
  type Temporal,
  windowAction,
} from "littoral";
import { addPreferences, res } from "../../modules/res/mod.ts";

const Firm = defineModel("firm.firm", { string: "Firm", fields: { zone: fields.char("Zone") } });
const User = extendModel("res.user", { fields: { firm: fields.many2one("firm.firm", "Firm") } });
const Unit = defineModel("firm.unit", {
  string: "Unit",
  fields: {
    name: fields.char("Name", { required: true }),
    places: fields.integer("Places"),
    step: fields.numeric("Step"),
  },
});
const Settings = defineModel("firm.settings", {
  string: "Settings",
  kind: "singleton",
  fields: { pack: fields.scoped("firm", fields.many2one("firm.unit", "Pack")) },
});
const Template = defineModel("firm.template", {
  string: "Template",
  fields: {
    name: fields.char("Name", { required: true }),
    kind: fields.selection([["goods", "Goods"], ["service", "Service"]], "Kind"),
    unit: fields.many2one("firm.unit", "Unit", { required: true }),
    since: fields.date("Since"),
    price: fields.scoped("firm", fields.numeric("Price"), { shared: false }),
    pack: fields.scoped("firm", fields.many2one("firm.unit", "Pack")),
    variants: fields.one2many("firm.variant", "template", "Variants"),
  },
});
const Later = extendModel("firm.template", { fields: { weight: fields.float("Weight") } });
const Variant = defineModel("firm.variant", {
  string: "Variant",
  fields: {
    template: fields.showing(fields.many2one("firm.template", "Template", { required: true })),
    price: fields.scoped("firm", fields.numeric("Price")),
    used: fields.computed(fields.numeric("Used")),
  },
});
const Sample = defineModel("firm.sample", {
  string: "Sample",
  fields: { of: fields.showing(fields.many2one("firm.template", "Of")) },
});
const Summary = defineModel("firm.summary", {
  string: "Summary",
  kind: "query",
  fields: {
    unit: fields.many2one("firm.unit", "Unit"),
    weight: fields.float("Weight"),
    half: fields.computed(fields.float("Half")),
  },
});
const models = [Firm, User, Unit, Settings, Template, Later, Variant, Sample, Summary];

declare module "littoral" {
  interface Declarations {
    firm: typeof models[number];
  }
}

const firmOf = async (env: Env) => (await env.model("res.user").get(env.user.id)).firm;

defineModule({
  name: "firm",
  depends: [res],
  models,
  ruleNames: { firm: firmOf },
  contextKeys: { firm: async (env) => env.user.isAdministrator ? "any" : [await firmOf(env)] },
  async timeZone(env) {
    const firms = await env.model("firm.firm").search();
    return (context) => firms.find(({ id }) => id === context.firm)?.zone;
  },
});
// @ts-expect-error: a key takes a list, or "any"
defineModule({ name: "firm", depends: [res], models, contextKeys: { firm: () => "all" } });

addPreferences(User, { editable: ["firm"], inContext: ["firm"] });
// @ts-expect-error: no such field
addPreferences(User, { editable: ["frim"] });

Unit.unit({ digits: (unit) => unit.places, symbol: (unit) => unit.name });
// @ts-expect-error: digits are a number
Unit.unit({ digits: (unit) => unit.name, symbol: (unit) => unit.name });

Template.fallback("pack", (env) => env.model("firm.settings").select([], ({ pack }) => pack.id));
// @ts-expect-error: a column has no fallback
Template.fallback("since", () => sql`null`);
// @ts-expect-error: a list has no value by scope
fields.scoped("firm", fields.one2many("firm.variant", "template", "Variants"));
// @ts-expect-error: only a link shows fields
fields.showing(fields.char("Name"));

Variant.compute("used", {
  sql: ({ price, template, unit }) =>
    roundTo(round(sql`coalesce(${price}, ${template.price})`, unit.places), unit.step),
});

Summary.from("firm.variant", {
  where: ({ context }) => [["since", ">=", expect.optional(expect.date)(context.since) ?? null]],
  columns: (variant) => ({ unit: variant.unit.id }),
  sums: (variant) => ({ weight: variant.weight }),
});
// @ts-expect-error: no such model
Summary.from("firm.varient", { columns: () => ({}) });
Summary.from("firm.template", {
  // @ts-expect-error: no such field, beside one that is right
  columns: ({ unit, weight }) => ({ unit: unit.id, wieght: weight }),
});
Summary.from("firm.template", {
  columns: () => ({}),
  // @ts-expect-error: nor among the sums
  sums: ({ weight }) => ({ weight, n: weight }),
});
// @ts-expect-error: a computed field is no column
Summary.from("firm.template", { columns: ({ weight }) => ({ weight, half: weight }) });
// @ts-expect-error: a link is given by its id
Summary.from("firm.template", { columns: ({ unit }) => ({ unit }) });
// @ts-expect-error: no such model
windowAction("firm.summary", "act", { name: "Summary", contextModel: "firm.period" });

export async function shown(env: Env): Promise<unknown[]> {
  const variants = env.model("firm.variant");
  const [variant] = await variants.search([["kind", "=", "goods"], ["unit.places", ">", 0]]);
  const name: string = await variant.name;
  const weight: number | null = await variant.weight;
  const places: number | null = (await variant.unit).places;
  await variants.write([variant], { price: "1.5", template: 1 });
  // @ts-expect-error: a shown field is read-only
  await variants.write([variant], { name: "Rye" });
  // @ts-expect-error: no such choice
  await variants.search([["kind", "=", "good"]]);
  // @ts-expect-error: it must be awaited
  const unawaited: string = variant.name;
  // @ts-expect-error: the link may be empty
  const sure: string = await (await env.model("firm.sample").get(1)).name;
  return [name, weight, places, unawaited, sure];
}

export async function totals(env: Env): Promise<unknown[]> {
  const templates = env.model("firm.template");
  const [total] = await templates.totals([["unit.places", "=", 0]], {
    by: ["unit", "since:month"],
    sum: ["price"],
  });
  const typed: [number, number, Temporal.PlainDate | null, Decimal] = [
    total.count,
    total.unit,
    total["since:month"],
    total.price,
  ];
  // @ts-expect-error: it was not asked for
  total.weight;
  // @ts-expect-error: text is not added up
  await templates.totals([], { sum: ["name"] });
  // @ts-expect-error: only dates have periods
  await templates.totals([], { by: ["name:month"] });
  // @ts-expect-error: a list is no key
  await templates.totals([], { by: ["variants"] });
  // @ts-expect-error: no such field behind the link
  await templates.totals([["unit.plcaes", "=", 0]], {});
  return typed;
}
