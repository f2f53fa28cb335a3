import { d, idOf, newCompany, workerOf } from "../support/business.ts";
import { newFirm } from "../support/invoicing.ts";
import type { Site } from "../support/site.ts";

const GOODS = [
  ["Rope", "Écoute"],
  ["Anchor", "Ancre"],
  ["Shackle", "Manille"],
  ["Pulley", "Poulie"],
  ["Sail", "Voile"],
  ["Buoy", "Bouée"],
  ["Varnish", "Vernis"],
];

/** A French-speaking clerk of one of two companies, with a customer, three taxes and products. */
export async function newBusiness(site: Site, products: number) {
  const { company, currency, clerk, party, taxes, posted } = await newFirm(site);
  await newCompany(site.admin, "Rival");
  const keeper = await workerOf(site, [company], "product.group_product_admin");
  const units = await Promise.all(
    ["unit", "meter", "kilogram"].map((name) => idOf(site, `product.uom_${name}`)),
  );
  const goods = Array.from({ length: products }, (_, at) => ({
    names: GOODS[at % GOODS.length].map((name) => `${name} ${10 + at}`),
    unit: units[at % units.length],
    price: d(`${1 + at * 37 % 200}.${10 + at % 90}`),
    tax: taxes[at % taxes.length],
  }));
  const templates = await keeper.model("product.template").create(
    goods.map(({ names, unit, price, tax }, at) => ({
      name: names[0],
      code: `P${1000 + at}`,
      default_uom: unit,
      list_price: price,
      taxes: [["add", [tax]]],
      products: [["create", [{}]]],
    })),
  );
  await keeper.withContext({ language: "fr" }).model("product.template")
    .write(...templates.flatMap((id, at) => [[id], { name: goods[at].names[1] }]));
  const variants = await keeper.model("product.template").read(templates, ["products"]);
  const [address] = await clerk.model("party.party").one(party, "addresses");
  // The first posting makes the sequence.
  await posted();
  return {
    url: site.url,
    authorization: clerk.authorization,
    context: { company, language: "fr" },
    head: { company, type: "invoice", party, address, currency },
    products: goods.map((each, at) => ({ ...each, id: variants[at].products[0] })),
  };
}
