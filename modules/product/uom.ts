import { Decimal, defineModel, Eval, fields, msg, sql, ValidationError } from "littoral";

export const UomCategory = defineModel("product.uom.category", {
  string: "Category of Units",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    uoms: fields.one2many("product.uom", "category", "Units"),
  },
});

const PLACES = 12;

// Stored quantities would change their meaning with any of these, so they are final.
const RATIO = { required: true, final: true, default: 1, digits: [null, PLACES] } as const;

export const Uom = defineModel("product.uom", {
  string: "Unit of Measure",
  foundBy: ["symbol"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    symbol: fields.char("Symbol", { required: true, translate: true, size: 10 }),
    active: fields.boolean("Active", { default: true }),
    category: fields.many2one("product.uom.category", "Category", { required: true, final: true }),
    factor: fields.float("Factor", { ...RATIO, help: "How many base units this one is." }),
    rate: fields.float("Rate", { ...RATIO, help: "How many of this unit the base unit is." }),
    digits: fields.integer("Decimal places", {
      required: true,
      default: 2,
      domain: [["digits", ">=", 0], ["digits", "<=", PLACES]],
    }),
    rounding: fields.float("Rounding", {
      required: true,
      default: 0.01,
      digits: [null, Eval("digits", 2)],
      domain: [["rounding", ">", 0]],
      help: "Converted quantities are multiples of this.",
    }),
  },
});

Uom.unit({ digits: ({ digits }) => digits, symbol: ({ symbol }) => symbol });

// A database in Latin-1 has no dot operator, and must still take the declared units of energy.
Uom.onSave(["symbol"], async ({ symbol }, env) => {
  if (!symbol?.includes("⋅")) return;
  const [{ encoding }] = await env.query(sql`select getdatabaseencoding()::text as encoding`);
  if (encoding === "UTF8" || encoding === "SQL_ASCII") return;
  return { symbol: symbol.replaceAll("⋅", "·") };
});

export function inverse(ratio: number | null): number {
  return ratio ? new Decimal(1).dividedBy(ratio, PLACES).toNumber() : 0;
}

Uom.onChange("factor", ["factor"], ({ factor }) => ({ rate: inverse(factor) }));
Uom.onChange("rate", ["rate"], ({ rate }) => ({ factor: inverse(rate) }));

Uom.validate(["factor", "rate"], (uoms) => {
  for (const { name, factor, rate } of uoms) {
    if (Math.max(factor, rate) > 0 && (rate === inverse(factor) || factor === inverse(rate))) {
      continue;
    }
    throw new ValidationError(
      msg(
        'The factor and the rate of "{name}" must be above 0, and each the inverse of the other.',
        { name },
      ),
    );
  }
});

Uom.override("write", (next, changes) => {
  for (const { rows, values: { digits = Infinity } } of changes) {
    if (rows.some((uom) => digits < uom.digits)) {
      throw new ValidationError(
        "A unit cannot lose decimal places, since stored quantities may use them.",
      );
    }
  }
  return next(changes);
});
