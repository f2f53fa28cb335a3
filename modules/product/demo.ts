import type { Env, Records } from "littoral";

const PRODUCTS = [
  ["ROPE", "Hemp rope", "Corde de chanvre", "Hanfseil", "meter", "3.40", "1.90"],
  ["SAIL", "Sailcloth", "Toile à voile", "Segeltuch", "square_meter", "18.50", "11.00"],
  ["LAMP", "Storm lantern", "Lampe-tempête", "Sturmlaterne", "unit", "42.00", "23.75"],
  ["TAR", "Pine tar", "Goudron de pin", "Holzteer", "liter", "12.90", "6.20"],
  ["RIG", "Rigging work", "Travaux de gréement", "Takelarbeiten", "hour", "65.00", "38.00"],
];

export async function demo(env: Env): Promise<void> {
  const company = await env.model("company.company").find([]);
  const templatesIn = (language: string): Records<"product.template"> =>
    env.withContext({ company: company?.id, language }).model("product.template");
  const [category] = await env.model("product.category").create([{ name: "Chandlery" }]);
  const templates = await templatesIn("en").create(
    PRODUCTS.map(([code, name, , , unit, list_price, cost_price]) => ({
      code,
      name,
      list_price,
      type: unit === "hour" ? "service" : "goods",
      default_uom: env.ref(`product.uom_${unit}`),
      categories: [["add", [category]]],
      products: [["create", [{ cost_price }]]],
    })),
  );
  for (const [language, column] of [["fr", 2], ["de", 3]] as const) {
    await templatesIn(language).writeEach(
      templates.map((template, at) => ({
        rows: [template],
        values: { name: PRODUCTS[at][column] },
      })),
    );
  }
}
