import { Buffer } from "node:buffer";
import { extendModel, fields, sql } from "littoral";
import { LIMITS } from "../../lib/values/limits.ts";
import { refused } from "../support/client.ts";
import { problem, restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { onShop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

const MEBIBYTE = 2 ** 20;
const [TOO_MANY, TOO_LARGE] = [/limit on records per answer/, /limit on answer size/];

const Line = extendModel("shop.line", {
  fields: {
    siblings: fields.computed(fields.one2many("shop.line", null, "Siblings")),
    scan: fields.computed(fields.binary("Scan")),
    essay: fields.computed(fields.text("Essay")),
    blurb: fields.computed(fields.text("Blurb")),
  },
});
Line.compute("siblings", { get: (line) => line.order.lines });
Line.compute("scan", { sql: (line) => line.product.picture });
Line.compute("essay", { sql: () => sql`repeat('x', 1048576)` });
Line.compute("blurb", { get: () => "x".repeat(MEBIBYTE) });

suite("the size of an answer", [onShop({ models: [Line] })], async (test, site) => {
  const user = await site.admin.newUser();
  const [orders, lines, products] = ["order", "line", "product"]
    .map((name) => user.model(`shop.${name}`));
  const inserted = async (statement) =>
    (await site.sql(`insert into littoral.${statement} returning id`)).map(({ id }) => id);
  const orderOf = async (count) => {
    const order = await orders.make();
    const ids = await inserted(
      `shop_line ("order", label) select ${order}, 'Line ' || generate_series(1, ${count})`,
    );
    return { order, ids };
  };
  const pictured = (count, mebibytes) =>
    inserted(`shop_product (name, picture) select 'Print',
      convert_to(repeat('x', ${mebibytes * MEBIBYTE}), 'UTF8') from generate_series(1, ${count})`);
  const { order, ids } = await orderOf(60);

  test("lines that multiply through dotted names are refused by name", async () => {
    same((await orders.one(order, "lines.order.lines.label"))["lines."].length, 60);
    const path = "lines.order.lines.order.lines.label";
    await refused(orders.read([order], [path]), TOO_MANY);
    await refused(orders.search_read([["id", "=", order]], 0, 1, null, [path]), TOO_MANY);
    await refused(orders.export_data([order], [path.replaceAll(".", "/")]), TOO_MANY);
    await problem(restOf(user).get(`model/shop.order/${order}?f=${path}`), 400, TOO_MANY);
  });

  test("so is what code computes", async () => {
    await refused(lines.read(ids, ["siblings.siblings.label"]), TOO_MANY);
    await refused(lines.read(ids, ["blurb"]), TOO_LARGE);
  });

  test("files that add up are refused, and their sizes are not", async () => {
    const prints = await pictured(10, 4);
    await refused(products.read(prints, ["picture"]), TOO_LARGE);
    await refused(products.export_data(prints, ["picture"]), TOO_LARGE);
    const sizes = user.withContext({ "shop.product.picture": "size" }).model("shop.product");
    same((await sizes.read(prints, ["picture"]))[9].picture, 4 * MEBIBYTE);
  });

  test("so are the texts and files that formulas give", async () => {
    const [print] = await pictured(1, 1);
    await site.sql(`update littoral.shop_line set product = ${print}`);
    for (const name of ["scan", "essay"]) {
      same((await lines.one(ids[0], name)).length, MEBIBYTE);
      await refused(lines.read(ids, [name]), TOO_LARGE);
    }
  });

  test("one value counts each time that it is repeated", async () => {
    const [product] = await inserted(`shop_product (name) values (repeat('x', ${MEBIBYTE}))`);
    await site.sql(`update littoral.shop_line set product = ${product}`);
    for (const name of ["product.name", "product.rec_name"]) {
      await refused(lines.read(ids, [name]), TOO_LARGE);
    }
    await refused(products.export_data(Array(60).fill(product), ["name"]), TOO_LARGE);
  });

  test("a file that is larger than the limit is read alone", async () => {
    const [poster] = await pictured(1, LIMITS["answer size"] / MEBIBYTE + 1);
    const { picture } = await products.one(poster, "picture", "shout");
    same(Buffer.byteLength(picture), LIMITS["answer size"] + MEBIBYTE);
  });

  test("as many records as a call may ask for pass, and module code has no limit", async () => {
    const count = LIMITS["records per call"];
    const { order: large } = await orderOf(count);
    const domain = [["order", "=", large]];
    const names = ["label", "price", "quantity", "order.rec_name", "_timestamp"];
    same((await lines.search_read(domain, 0, null, null, names)).length, count);
    same((await lines.export_data_domain(domain, ["label", "order"])).length, count);
    await site.run((env) =>
      env.model("shop.order").read([order], ["lines.order.lines.order.lines.id"])
    );
  });
});
