// One formula in SQL, for saved records and for forms.
import assert from "node:assert/strict";
import {
  access,
  defineModel,
  defineModule,
  Eval,
  fields,
  group,
  round,
  roundTo,
  rule,
  sql,
  view,
} from "littoral";
import { logIn } from "littoral/client";
import { PASSWORD, refused } from "../support/client.ts";
import { ALL, D, inFrench, onFirms, owned, roundTrips, staff } from "../support/firms.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import * as fc from "../tools/fast-check.ts";

const number = (label) => fields.computed(fields.numeric(label));
const text = (label, options?) => fields.computed(fields.char(label), options);

const Order = defineModel("branch.order", {
  string: "Order",
  fields: {
    name: fields.char("Name", { translate: true }),
    rebate: fields.numeric("Rebate", { default: "0" }),
    fee: fields.scoped("firm", fields.numeric("Fee", { default: "0" })),
    floor: fields.numeric("Floor", { default: "10" }),
    lines: fields.one2many("branch.line", "order", "Lines"),
    total: number("Total"),
    due: number("Due"),
    slack: number("Slack"),
    pays: fields.computed(fields.boolean("Pays")),
    title: text("Title"),
    lead: text("Lead"),
    dearest: fields.computed(fields.many2one("branch.line", "Dearest")),
    deals: fields.computed(fields.many2many("firm.deal", "Deals")),
    big: fields.computed(fields.one2many("branch.line", null, "Big lines")),
    alias: text("Alias", { settable: true }),
    greeting: text("Greeting"),
    echo: fields.char("Echo"),
    verdict: fields.char("Verdict"),
  },
});
Order.compute("total", { sql: ({ lines }) => lines.sum((line) => line.amount) });
Order.compute("due", { sql: ({ total, fee }) => sql`${total} + ${fee}` });
Order.compute("slack", { sql: ({ total, floor }) => sql`${total} - ${floor}` });
Order.compute("pays", { sql: ({ slack }) => sql`${slack} > 0` });
Order.compute("title", { sql: ({ name }) => sql`upper(${name})` });
Order.compute("lead", { sql: ({ lines }) => lines.first((line) => line.note) });
Order.compute("dearest", { sql: ({ lines }) => lines.highest((line) => line.price) });
Order.compute("deals", { sql: ({ lines }) => lines.collect((line) => line.deals) });
Order.compute("big", { sql: ({ lines }) => lines.select((line) => line.id) });
Order.compute("alias", {
  sql: ({ name }) => name,
  set: (orders, name, env) => env.model("branch.order").write(orders, { name }),
});
Order.compute("greeting", { sql: ({ alias }) => sql`'Dear ' || ${alias}` });
Order.onChange("echo", ["slack"], async (order) => ({ echo: String(await order.slack) }));
Order.onChange(
  "name",
  ["name", "lines"],
  ({ name }) =>
    name === "Kit" ? { lines: { add: [{ price: "3" }, { price: "4", quantity: 2 }] } } : {},
);
Order.onChangeWith("verdict", ["total"], async (order) => `Worth ${await order.total}`);

const Line = defineModel("branch.line", {
  string: "Line",
  accessFrom: "order",
  fields: {
    order: owned("branch.order"),
    note: fields.char("Note"),
    product: fields.many2one("firm.template", "Product"),
    quantity: fields.integer("Quantity", { default: 1 }),
    price: fields.numeric("Price"),
    band: fields.integer("Band"),
    tax: fields.integer("Tax", { default: 0 }),
    deals: fields.many2many("firm.deal", "Deals", { through: ["branch.link", "line", "deal"] }),
    amount: number("Amount"),
    share: number("Share"),
  },
});
Line.compute("amount", {
  sql: ({ quantity, price, tax, order }) =>
    round(sql`${quantity} * ${price} * (100 + ${tax} - ${order.rebate}) * 0.01`, 2),
});
Line.compute("share", {
  sql: ({ amount, order }) => round(sql`${amount} / nullif(${order.total}, 0)`, 2),
});
Line.onChange(
  "product",
  ["product"],
  async (line) => ({ price: await (await line.product)?.price }),
);
Line.onChangeWith("tax", ["band"], ({ band }) => 10 * (band ?? 0));

const Link = defineModel("branch.link", {
  string: "Link",
  fields: { line: owned("branch.line"), deal: owned("firm.deal") },
});

const Count = defineModel("branch.count", {
  string: "Count",
  kind: "form",
  fields: {
    heaps: fields.one2many("branch.heap", null, "Heaps"),
    units: fields.many2many("firm.unit", "Units"),
    coins: fields.computed(fields.integer("Coins")),
  },
});
const Heap = defineModel("branch.heap", {
  string: "Heap",
  kind: "form",
  fields: { coins: fields.integer("Coins") },
});
Count.compute("coins", {
  sql: ({ heaps, units }) => sql`${heaps.sum((heap) => heap.coins)} + ${units.count()}`,
});

const shown = (...names) => names.map((name) => `<field name="${name}"/>`).join("");
const branch = onFirms({
  models: [Order, Line, Link, Count, Heap],
  data: [
    group("sellers", "Sellers"),
    group("buyers", "Buyers"),
    access("branch.order", ["read"]),
    access("branch.order", ALL, { group: "sellers" }),
    ["floor", "slack"].map((field) => access("branch.order", ALL, { field, group: "buyers" })),
    rule("branch.order", "rule", {
      name: "Own orders",
      for: "global",
      modes: ["write"],
      domain: [["create_uid", "=", Eval("user_id")]],
    }),
    view("branch.order", "list")`<tree>${shown("due")}</tree>`,
  ],
});

const Memo = defineModel("lax.memo", {
  string: "Memo",
  fields: {
    name: fields.char("Name"),
    quiet: text("Quiet"),
    loud: text("Loud"),
    bent: text("Bent"),
    tail: fields.char("Tail"),
  },
});
Memo.compute("quiet", { sql: ({ name }) => sql`lower(${name})` });
Memo.compute("loud", { sql: ({ name }) => sql`upper(${name})`, live: true });
Memo.compute("bent", {
  sql: (memo, { context }) => context.bend ? memo.tail : memo.name,
  live: true,
});
const lax = defineModule({ name: "lax", open: true, depends: [branch], models: [Memo] });

const decimals = (largest, scale) =>
  fc.tuple(fc.integer({ min: -largest, max: largest }), fc.integer({ min: 0, max: scale }))
    .map(([digits, places]) => D(`${digits}e-${places}`));

suite("formulas", [lax], async (test, site) => {
  const { north, south, nora, sam, hire } = await staff(site);
  const [sellers] = await site.admin.model("res.group").search([["name", "=", "Sellers"]]);
  const reader = await hire(north);
  await site.admin.model("res.user").write([nora.id, sam.id], { groups: [["add", [sellers]]] });
  const [orders, lines] = ["branch.order", "branch.line"].map((name) => nora.model(name));
  const sale = (values, ...all) => orders.make({ ...values, lines: [["create", all]] });
  const onForm = async (model, form, name) => (await model.on_change_with(form, [name]))[name];
  const inputs = async (model, name) =>
    (await model.fields_get([name]))[name].on_change_with.sort();

  test("round and roundTo agree with Decimal, ties and scales included", async () => {
    const steps = fc.constantFrom("0.01", "0.05", "0.25", "0.5", "1", "2", "10", "0.010", "-0.05");
    const anyStep = fc.oneof(steps.map(D), decimals(999, 3).filter((step) => !step.equals(0)));
    const cases = Array.from(fc.sample(
      fc.tuple(decimals(2000, 4), anyStep, fc.integer({ min: 0, max: 5 }), fc.boolean()),
      { seed: 13, numRuns: 400 },
    )).map((
      [value, step, scale, isTie],
    ) => [isTie ? value.round().plus("0.5").times(step) : value, step, scale]);
    const answers = await site.run((env) =>
      Promise.all(
        cases.map(([value, step, scale]) =>
          env.query(
            sql`select ${round(sql`${value}`, scale)}::text as round, ${
              roundTo(sql`${value}`, step)
            }::text as step`,
          )
        ),
      )
    );
    for (const [at, [value, step, scale]] of cases.entries()) {
      same(
        answers[at],
        [{ round: `${value.round(scale)}`, step: `${value.roundTo(step)}` }],
        `${value} by ${step}, ${scale}`,
      );
    }
    same([D("0.125").roundTo("0.01"), D("1.075").roundTo("0.05")], [D("0.12"), D("1.10")]);
    const [empty] = await site.run((env) =>
      env.query(
        sql`select ${round(sql`null`, 2)} as none, ${round(sql`1.25`, sql`null`)}::text as kept`,
      )
    );
    same(empty, { none: null, kept: "1.25" });
  });

  test("a form with new, changed and removed lines gives what it gives once saved", async () => {
    const line = fc.record({
      note: fc.constantFrom("a", "b", "c", null),
      quantity: fc.integer({ min: -3, max: 9 }),
      price: decimals(2000, 3),
      tax: fc.constantFrom(0, 20),
    });
    const fate = fc.oneof(fc.constantFrom("keep", "delete"), line);
    const edit = fc.record({
      stored: fc.array(fc.tuple(line, fate), { maxLength: 3 }),
      added: fc.array(line, { maxLength: 3 }),
      rebate: decimals(30, 1),
      fee: decimals(500, 2),
    });
    const names = ["total", "due", "pays", "lead"];
    await fc.assert(
      fc.asyncProperty(edit, async ({ stored, added, ...values }) => {
        const id = await sale({}, ...stored.map(([line]) => line));
        const fates = (await orders.one(id, "lines")).map((id, at) => [id, stored[at][1]]);
        const kept = fates.filter(([, fate]) => fate !== "delete")
          .map(([id, fate]) => ({ id, ...fate !== "keep" && fate }));
        const all = [...kept, ...added.map((line, at) => ({ id: -1 - at, ...line }))];
        const before = await orders.on_change_with({ id, ...values, lines: all }, names);
        const operations = [
          ...kept.map(({ id, ...line }) => ["write", [id], line]),
          ["delete", fates.filter(([, fate]) => fate === "delete").map(([id]) => id)],
          ["create", added],
        ];
        await orders.write([id], { ...values, lines: operations });
        same(before, await orders.one(id, ...names));
      }),
      { seed: 13, numRuns: 25 },
    );
  });

  test("clients are told what each formula reads, through other formulas and parents", async () => {
    same(await inputs(orders, "due"), ["fee", "id", "lines", "rebate"]);
    same(await inputs(orders, "pays"), ["id", "lines", "rebate"]);
    same(await inputs(orders, "verdict"), ["id", "lines", "rebate", "total"]);
    same(await inputs(lines, "amount"), [
      "_parent_order.rebate",
      "band",
      "id",
      "order",
      "price",
      "quantity",
      "tax",
    ]);
    assert((await inputs(lines, "share")).includes("_parent_order.lines"));
    same([await inputs(orders, "big"), await inputs(orders, "alias")], [[], []]);
    const { fields } = await orders.fields_view_get(null, "tree");
    assert(fields.lines && fields.rebate && fields.fee);
  });

  test("outside strict modules, only those that say so are live, whoever asks first", async () => {
    const memos = nora.withContext({ bend: true }).model("lax.memo");
    same([await inputs(memos, "quiet"), await inputs(memos, "loud")], [[], ["id", "name"]]);
    same(await inputs(memos, "bent"), ["id", "name"]);
    same(await memos.on_change_with_loud({ name: "Ab" }), { loud: "AB" });
    same(await onForm(memos, { name: "Ab" }, "quiet"), "ab");
  });

  test("a user who fills a form sees at each step what saving would give", async () => {
    const login = await site.admin.model("res.user").one(nora.id, "login");
    const client = await logIn(
      { url: "http://littoral.test/main", fetch: site.app.fetch },
      login,
      PASSWORD,
    );
    const product = await nora.model("firm.template").make({ name: "Pin", price: "0.125" });
    const order = await client.withContext({ firm: north }).model("branch.order").form();
    const line = await order.add("lines", { product });
    same([line.values.amount, order.values.total], [D("0.12"), D("0.12")]);
    await line.set({ band: 2 });
    same([line.values.amount, order.values.total], [D("0.15"), D("0.15")]);
    await order.set({ rebate: D(20), fee: D(1) });
    const { total, due, verdict } = order.values;
    same({ total, due, verdict }, { total: D("0.12"), due: D("1.12"), verdict: "Worth 0.12" });
    same(await orders.one(await order.save(), "total", "due", "verdict"), { total, due, verdict });
  });

  test("a line reads the form that holds it, and its own siblings", async () => {
    const own = { id: -2, price: "10", quantity: 1, tax: 0 };
    same(
      await onForm(lines, { ...own, order: -1, "_parent_order.rebate": "50" }, "amount"),
      D("5.00"),
    );
    const order = {
      id: -1,
      rebate: "0",
      lines: [{ ...own, price: "99" }, { id: -3, price: "30" }],
    };
    same(await onForm(lines, { ...own, order }, "share"), D("0.25"));
    const saved = await sale({ rebate: "10" }, { price: "30" });
    same(await lines.on_change_with({ ...own, order: saved }, ["amount", "share"]), {
      amount: D("9.00"),
      share: D("0.25"),
    });
  });

  test("an on_change answers with the formulas that its changes outdate, on new lines too", async () => {
    const { total, lines: { add } } = await orders.on_change({
      name: "Kit",
      rebate: "0",
      lines: [],
      total: "1",
    }, ["name"]);
    same([total, add.map(([, line]) => line.amount)], [D("11.00"), [D("3.00"), D("8.00")]]);
    same(await orders.on_change({ name: "Other", rebate: "0", lines: [] }, ["name"]), {});
  });

  test("links of unsaved lines count, but hidden targets are not listed", async () => {
    const ours = await nora.model("firm.deal").create([{ firm: north }, { firm: north }]);
    const theirs = await sam.model("firm.deal").make({ firm: south });
    const id = await sale({}, { deals: [["add", [ours[0]]]] });
    const [line] = await orders.one(id, "lines");
    await site.run((env) => env.model("branch.line").write([line], { deals: [["add", [theirs]]] }));
    const added = { id: -1, deals: [{ id: ours[1] }] };
    same(await onForm(orders, { id, lines: [line, added] }, "deals"), ours);
    same(await onForm(orders, { id, lines: [{ id: line, deals: [] }, added] }, "deals"), [ours[1]]);
    await refused(onForm(orders, { lines: [{ id: -1, deals: [theirs] }] }, "deals"), /record rule/);
  });

  test("a formula may answer with an unsaved line, and the later of two equals", async () => {
    const id = await sale({}, { price: "5" });
    const all = [...await orders.one(id, "lines"), { id: -1, price: "5" }, { id: -2, price: "5" }];
    same(await onForm(orders, { id, lines: all }, "dearest"), -2);
  });

  test("scoped, translated and settable values count as they stand on the form", async () => {
    const id = await sale({ name: "Tea", fee: "3" });
    same([await onForm(orders, { id }, "due"), await onForm(orders, { id, fee: "4" }, "due")], [
      D(3),
      D(4),
    ]);
    same(await onForm(orders, { id, fee: null }, "due"), null);
    const french = (await inFrench(site, nora)).model("branch.order");
    await french.write([id], { name: "Infusion" });
    same(await onForm(french, { id }, "title"), "INFUSION");
    same(await onForm(french, { id, name: "Tisane" }, "title"), "TISANE");
    same(await onForm(orders, { id, alias: "Chai" }, "greeting"), "Dear Chai");
  });

  test("a wizard's form adds up its lists", async () => {
    const counts = nora.model("branch.count");
    const unit = await nora.model("firm.unit").make({});
    same(await inputs(counts, "coins"), ["heaps", "id", "units"]);
    same(
      await onForm(
        counts,
        { heaps: [{ id: -1, coins: 2 }, { id: -2, coins: 5 }], units: [unit] },
        "coins",
      ),
      8,
    );
    same(await onForm(counts, { heaps: [] }, "coins"), 0);
  });

  test("a hidden input counts as it is stored, and a hidden formula gives nothing", async () => {
    const id = await sale({}, { price: "20" });
    same(await orders.on_change_with({ id, floor: "99" }, ["pays", "slack"]), { pays: true });
    same(await onForm(orders, { lines: [{ id: -1, price: "11" }] }, "pays"), true);
    same(await orders.on_change({ id, echo: "" }, ["echo"]), { echo: "null" });
    const { pays, slack } = await orders.on_change({ id, name: "Kit", rebate: "0" }, ["name"]);
    same([pays, slack], [true, undefined]);
  });

  test("who could not save a form cannot probe a hidden value with it", async () => {
    const id = await sale({}, { price: "20" });
    const [line] = await orders.one(id, "lines");
    const probes = [{ rebate: "90" }, { lines: [] }, { lines: [{ id: line, price: "1" }] }, {
      lines: [line, { id: -1, price: "-19" }],
    }];
    for (const probe of probes) {
      same(await onForm(orders, { id, ...probe }, "pays"), false);
      same(await onForm(reader.model("branch.order"), { id, ...probe }, "pays"), true);
      await refused(onForm(sam.model("branch.order"), { id, ...probe }, "pays"), /record rule/);
    }
  });

  test("the formulas of one on_change_with are one round trip", async () => {
    const id = await sale({}, { price: "20" });
    const added = Array.from({ length: 50 }, (_, at) => ({ id: -1 - at, price: "1" }));
    const form = { id, name: "Tea", fee: "1", lines: [...await orders.one(id, "lines"), ...added] };
    const ask = () => orders.on_change_with(form, ["total", "due", "pays", "title", "lead"]);
    same([(await ask()).due, await roundTrips(site, ask)], [D("71.00"), 1]);
  });
});
