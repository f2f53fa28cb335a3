// A business of several firms, with prices by firm, units, and variants that show their template.
import {
  access,
  Decimal,
  defineModel,
  defineModule,
  Eval,
  extendModel,
  fields,
  rule,
  sql,
  view,
} from "littoral";
import { addPreferences, res } from "../../modules/res/mod.ts";

export const ALL = ["read", "write", "create", "delete"];
export const D = (text) => new Decimal(text);
export const owned = (model) =>
  fields.many2one(model, "Owner", { required: true, ondelete: "CASCADE" });

const Firm = defineModel("firm.firm", {
  string: "Firm",
  cached: true,
  fields: { name: fields.char("Name"), zone: fields.char("Time zone") },
});
const Posting = defineModel("res.user-firm.firm", {
  string: "Posting",
  cached: true,
  fields: { user: owned("res.user"), firm: owned("firm.firm") },
});
const User = extendModel("res.user", {
  fields: {
    firms: fields.many2many("firm.firm", "Firms", { through: [Posting.name, "user", "firm"] }),
    firm: fields.many2one("firm.firm", "Firm", { domain: [["id", "in", Eval("firms", [])]] }),
    sees_all: fields.boolean("Sees all"),
    desk: fields.char("Desk"),
  },
});
addPreferences(User, { editable: ["firm", "sees_all"], inContext: ["firm"] });
User.onChange("firm", ["firm"], async (user) => ({ signature: (await user.firm)?.name }));
User.onChange("desk", ["login"], ({ login }) => ({ signature: login }));

const Unit = defineModel("firm.unit", {
  string: "Unit",
  fields: { name: fields.char("Name", { translate: true }), places: fields.integer("Places") },
});
Unit.unit({ digits: (unit) => unit.places, symbol: (unit) => unit.name });

const METHODS = [["fixed", "Fixed"], ["average", "Average"]];
const price = (label, more = {}) =>
  fields.scoped("firm", fields.numeric(label, { digits: [16, 4], ...more }), { shared: false });

const Settings = defineModel("firm.settings", {
  string: "Settings",
  kind: "singleton",
  fields: { pack: fields.scoped("firm", fields.many2one("firm.unit", "Pack")) },
});
const Template = defineModel("firm.template", {
  string: "Template",
  history: true,
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    kind: fields.selection([["goods", "Goods"], ["service", "Service"]], "Kind", {
      default: "goods",
    }),
    unit: fields.many2one("firm.unit", "Unit"),
    stock: fields.numeric("Stock", { digits: "unit" }),
    price: price("Price"),
    method: fields.scoped(
      "firm",
      fields.selection(METHODS, "Method", { required: true, default: "fixed" }),
    ),
    pack: fields.scoped("firm", fields.many2one("firm.unit", "Pack")),
    variants: fields.one2many("firm.variant", "template", "Variants"),
  },
});
Template.fallback("pack", (env) => env.model("firm.settings").select([], ({ pack }) => pack.id));

const Variant = defineModel("firm.variant", {
  string: "Variant",
  accessFrom: "template",
  fields: {
    template: fields.showing(owned("firm.template")),
    code: fields.char("Code"),
    price: price("Price"),
    cost: price("Cost", { default: "0" }),
    price_used: fields.computed(fields.numeric("Price used")),
  },
});
Variant.compute("price_used", {
  sql: (variant) => sql`coalesce(${variant.price}, ${variant.template.price})`,
});

const Deal = defineModel("firm.deal", {
  string: "Deal",
  fields: { name: fields.char("Name"), firm: fields.many2one("firm.firm", "Firm") },
});

const me = (env) => env.model("res.user").get(env.user.id);

export const firms = defineModule({
  name: "firms",
  strict: true,
  depends: [res],
  models: [Firm, Posting, User, Unit, Settings, Template, Variant, Deal],
  ruleNames: {
    async firms(env) {
      const user = await me(env);
      return user.sees_all ? await user.firms : [user.firm];
    },
  },
  contextKeys: { firm: async (env) => env.user.isAdministrator ? "any" : (await me(env)).firms },
  async timeZone(env) {
    const all = await env.model("firm.firm").search();
    const zones = new Map(all.map(({ id, zone }) => [id, zone]));
    return ({ firm }) => zones.get(firm);
  },
  data: [
    access("firm.firm", ["read"]),
    ["unit", "settings", "template", "deal"].map((name) => access(`firm.${name}`, ALL)),
    rule("firm.deal", "rule_deals", {
      name: "The user's firms",
      for: "global",
      domain: [["firm", "in", Eval("firms", [])]],
    }),
    view("res.user", "preferences", { inherit: "res.user_view_preferences" })`
      <data><xpath expr="/form"><field name="firm"/><field name="sees_all"/></xpath></data>`,
  ],
});

/** A strict module on top of it. */
export function onFirms(parts) {
  return defineModule({ name: "branch", strict: true, depends: [firms], ...parts });
}

/** Two firms whose days never agree, and an ordinary user at work in each. */
export async function staff({ admin }) {
  const [north, south] = await admin.model("firm.firm").create([
    { name: "North", zone: "Pacific/Kiritimati" },
    { name: "South", zone: "Pacific/Pago_Pago" },
  ]);
  const hire = async (...posts) => {
    const user = await admin.newUser();
    await admin.model("res.user").write([user.id], { firms: [["add", posts]], firm: posts[0] });
    return user.withContext({ firm: posts[0] });
  };
  return { north, south, hire, nora: await hire(north), sam: await hire(south) };
}

/** How many round trips a call takes, once the server has all that it keeps in memory. */
export async function roundTrips(site, call): Promise<number> {
  await call();
  await call();
  return site.log.at(-1).round_trips;
}

export async function inFrench(site, client) {
  const languages = site.admin.model("ir.lang");
  await languages.write(await languages.search([["code", "=", "fr"]]), { translatable: true });
  return client.withContext({ language: "fr" });
}
