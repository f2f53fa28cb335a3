import assert from "node:assert/strict";
import * as client from "littoral/client";
import { PASSWORD } from "../support/client.ts";
import { day } from "../support/library.ts";
import { ROOT } from "../support/process.ts";
import { same } from "../support/same.ts";
import { shop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

const { connect, Decimal, logIn } = client;

suite("littoral/client", [shop], async (test, site) => {
  const address = { url: "http://littoral.test/main", fetch: site.app.fetch };
  const admin = await logIn(address, "admin", PASSWORD);
  const [products, orders] = [admin.model("shop.product"), admin.model("shop.order")];
  const kind = (promise) => promise.then(() => "none", (error) => error.constructor.name);

  test("values keep their types, and paths come back nested", async () => {
    const category = await admin.model("shop.category").create({ name: "Tools" });
    const values = {
      price: new Decimal("5.10"),
      launched: day("2020-02-29"),
      picture: Uint8Array.from({ length: 20_000 }, (_, at) => at),
    };
    const id = await products.create({ name: "Saw", category, ...values });
    const fields = [...Object.keys(values), "category", "category.name", "aisle.name"];
    same(await products.search([["id", "=", id]], { fields }), [
      { id, ...values, category: { id: category, name: "Tools" }, aisle: null },
    ]);
  });

  test("a region goes with every call, the login too", async () => {
    const asked = [];
    const fetch = (request) => (asked.push(request.url), site.app.fetch(request));
    await (await logIn({ ...address, fetch, region: "eu-west-1" }, "admin", PASSWORD)).logOut();
    same(asked, Array(2).fill(`${address.url}/rpc/?forceFunctionRegion=eu-west-1`));
  });

  test("a form saves new, changed and removed lines at every depth", async () => {
    const product = await products.create({ name: "Nail", price: new Decimal("10.00") });
    const order = await orders.form();
    await order.set({ discount: 10 });
    const nails = await order.add("lines", { label: "a", product });
    same(nails.values.price, new Decimal("9.00"));
    await nails.add("parts", { name: "head" });
    await order.add("lines", { label: "b" });
    await order.save();

    const [first, second] = await order.lines("lines");
    await (await first.lines("parts"))[0].set({ count: 3 });
    await first.set({ quantity: 2 });
    await order.remove("lines", second.id);
    await order.add("lines", { label: "b" });
    const { lines } = await orders.get(await order.save(), ["lines.label", "lines.parts.count"]);
    same(lines.map(({ label, parts }) => [label, parts[0]?.count]), [["a", 3], ["b", undefined]]);
    assert.notEqual(lines[1].id, second.id);
    same(order.values.total, new Decimal("18.00"));
    await assert.rejects(order.set({ total: 1 }), /"Total" is read-only/);
  });

  test("NaN empties no field, and a refused entry does not stay on a form", async () => {
    const id = await products.create({ name: "Awl", stock: 3, price: new Decimal(1) });
    same(await kind(products.write(id, { stock: Number("3x") })), "InputError");
    same(await kind(products.count([["stock", "=", Infinity]])), "InputError");
    same((await products.get(id, ["stock"])).stock, 3);
    const line = await (await orders.form()).add("lines", { product: id });
    same(await kind(line.set({ product: "Awl" })), "InputError");
    same(line.values.product, id);
  });

  test("each kind of error has its class", async () => {
    const id = await orders.create({ discount: 60 });
    const stale = await orders.form(id);
    await stale.set({ name: "mine" });
    await orders.write(id, { name: "theirs" });
    same(await kind(stale.save()), "ConcurrencyError");
    same(await kind(products.create({ name: "" })), "ValidationError");
    same(await kind(products.get(999_999, ["name"])), "MissingError");
    same(await kind(products.search([["nothing", "=", 1]])), "InputError");
    await admin.model("res.user").create({ name: "Kit", login: "kit", password: PASSWORD });
    const kit = await logIn(address, "kit", PASSWORD);
    same(await kind(kit.model("res.group").create({ name: "Mine" })), "AccessError");

    const warning = await orders.press("send", id).catch((error) => error);
    assert(warning instanceof client.UserWarning);
    await admin.accept(warning);
    await orders.press("send", id);
    same((await orders.get(id, ["state"])).state, "sent");
  });

  test("a login can be taken up again, until it ends", async () => {
    const first = await logIn(address, "admin", PASSWORD);
    const again = connect({ ...address, session: first.session }).model("shop.part");
    same(await again.count([["name", "=", "none"]]), 0);
    await first.logOut();
    await assert.rejects(again.count(), { name: "Refusal", status: 401 });
    await assert.rejects(logIn(address, "admin", "wrong"), { status: 401 });
  });

  test("a token is asked for at each call, and a gateway's page is a refusal", async () => {
    const seen = [];
    const gateway = connect({
      url: address.url,
      token: () => `t${seen.length}`,
      fetch(request) {
        seen.push(request.headers.get("authorization"));
        return new Response("<h1>Bad Gateway</h1>", { status: 502 });
      },
    }).model("shop.part");
    await assert.rejects(gateway.count(), { name: "Refusal", status: 502 });
    await assert.rejects(gateway.count(), { name: "Refusal", status: 502 });
    same(seen, ["Bearer t0", "Bearer t1"]);
  });
});

Deno.test("the client bundles for a browser, with nothing of the server", async () => {
  const { stdout, stderr, success } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", "--platform=browser", "--minify", "lib/client/mod.ts"],
    cwd: ROOT,
  }).output();
  assert(success, new TextDecoder().decode(stderr));
  assert.doesNotMatch(new TextDecoder().decode(stdout), /"node:|\bBuffer\b/);
  assert(stdout.length < 100_000, `${stdout.length} bytes`);
});
