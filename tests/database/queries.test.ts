// Models whose records come from a query, and totals.
import assert from "node:assert/strict";
import {
  access,
  defineModel,
  Eval,
  expect,
  extendModel,
  fields,
  group,
  rule,
  sql,
  Temporal,
  windowAction,
} from "littoral";
import { refused } from "../support/client.ts";
import { ALL, D, inFrench, onFirms, roundTrips, staff } from "../support/firms.ts";
import { problem, restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const day = (text) => Temporal.PlainDate.from(text);
const firm = () => fields.many2one("firm.firm", "Firm");
const product = () => fields.many2one("firm.template", "Product");

const Sale = defineModel("branch.sale", {
  string: "Sale",
  fields: {
    firm: firm(),
    product: product(),
    date: fields.date("Date"),
    amount: fields.numeric("Amount"),
    pieces: fields.integer("Pieces"),
    spent: fields.timedelta("Spent"),
    margin: fields.numeric("Margin"),
    note: fields.char("Note"),
    paid: fields.boolean("Paid"),
    double: fields.computed(fields.numeric("Double")),
    coded: fields.computed(fields.integer("Coded")),
    cause: fields.many2one("branch.move", "Cause"),
    rival: fields.scoped("firm", fields.many2one("branch.move", "Rival")),
  },
});
Sale.compute("double", { sql: (sale) => sql`2 * ${sale.amount}` });
Sale.compute("coded", { get: () => 1 });
Sale.expose(
  "totals",
  { params: [expect.anything, expect.dictionary], access: "read" },
  (env, domain, grouping) => env.asCaller().model("branch.sale").totals(domain, grouping),
);
const Refund = defineModel("branch.refund", {
  string: "Refund",
  fields: { firm: firm(), product: product(), amount: fields.numeric("Amount") },
});

const Period = defineModel("branch.period", {
  string: "Period",
  kind: "form",
  fields: { since: fields.date("Since", { default: day("2026-01-01") }), firm: firm() },
});
const Turnover = defineModel("branch.turnover", {
  string: "Turnover",
  kind: "query",
  recName: "product",
  order: [["amount", "DESC"]],
  fields: {
    firm: firm(),
    product: product(),
    amount: fields.numeric("Amount"),
    sales: fields.integer("Sales"),
    mean: fields.computed(fields.numeric("Mean")),
    label: fields.computed(fields.char("Label")),
  },
});
Turnover.from("branch.sale", {
  where({ context }) {
    const since = expect.optional(expect.date)(context.since);
    return since ? [["date", ">=", since]] : [];
  },
  columns: (sale) => ({ firm: sale.firm.id, product: sale.product.id }),
  sums: (sale) => ({ amount: sale.amount, sales: sql`1` }),
});
Turnover.compute("mean", { sql: ({ amount, sales }) => sql`round(${amount} / ${sales}, 1)` });
Turnover.compute("label", { get: async (row) => `${(await row.product).name}: ${row.amount}` });

const Move = defineModel("branch.move", {
  string: "Move",
  kind: "query",
  fields: {
    name: fields.char("Name"),
    firm: firm(),
    product: product(),
    amount: fields.numeric("Amount"),
    date: fields.date("Date"),
    price: fields.numeric("Price"),
  },
});
Move.from("branch.sale", {
  columns: ({ firm, product, amount, date }) => ({
    name: product.name,
    firm: firm.id,
    product: product.id,
    amount,
    date,
    price: product.price,
  }),
});
Move.from("branch.refund", {
  columns: ({ firm, product, amount }) => ({
    firm: firm.id,
    product: product.id,
    amount: sql`-${amount}`,
  }),
});

const Balance = defineModel("branch.balance", {
  string: "Balance",
  kind: "query",
  fields: { amount: fields.numeric("Amount") },
});
Balance.from("branch.move", {
  columns: (move) => ({ id: move.product.id }),
  sums: ({ amount }) => ({ amount }),
});

const Square = defineModel("branch.square", {
  string: "Square",
  kind: "query",
  fields: { area: fields.integer("Area") },
});
Square.query(({ context }) =>
  sql`select side as id, side * side as area from generate_series(1, ${context.most ?? 3}) side`
);

const Template = extendModel("firm.template", {
  fields: {
    moves: fields.one2many("branch.move", "product", "Moves"),
    sellers: fields.many2many("firm.firm", "Sellers", {
      through: ["branch.turnover", "product", "firm"],
    }),
    net: fields.computed(fields.numeric("Net")),
  },
});
Template.compute("net", { sql: ({ moves }) => moves.sum(({ amount }) => amount) });

const branch = onFirms({
  models: [Sale, Refund, Period, Turnover, Move, Balance, Square, Template],
  data: [
    group("buyers", "Buyers"),
    ["sale", "refund", "turnover", "move", "square"].map((name) => access(`branch.${name}`, ALL)),
    access("branch.sale", ["read"], { field: "margin", group: "buyers" }),
    ["sale", "turnover", "move"].map((name) =>
      rule(`branch.${name}`, `rule_${name}`, {
        name,
        for: "global",
        domain: [["firm", "in", Eval("firms", [])]],
      })
    ),
    windowAction("branch.turnover", "act_turnover", {
      name: "Turnover",
      contextModel: "branch.period",
      contextDomain: [["firm", "=", Eval("firm", -1)]],
    }),
  ],
});

suite("query models and totals", [branch], async (test, site) => {
  const { north, south, nora, sam } = await staff(site);
  const [templates, sales, turnover, moves] = [
    "firm.template",
    "branch.sale",
    "branch.turnover",
    "branch.move",
  ]
    .map((name) => nora.model(name));
  const [flour, salt] = await templates.create([{ name: "Flour", price: "2" }, { name: "Salt" }]);
  const hour = Temporal.Duration.from({ hours: 1 });
  const [first] = await sales.create([
    { firm: north, product: flour, date: "2025-12-31", amount: "10.50", pieces: 1, note: "" },
    { firm: north, product: flour, date: "2026-01-05", amount: "4.50", pieces: 2, paid: null },
    { firm: north, product: salt, date: "2026-01-31", amount: "7", paid: true, spent: hour },
  ]);
  await sam.model("branch.sale").make({ firm: south, product: flour, amount: "100" });
  await nora.model("branch.refund").make({ firm: north, product: flour, amount: "1" });
  const list = async (model, names, domain = [], order = null) =>
    (await model.search_read(domain, 0, 80, order, names)).map((row) =>
      names.map((name) => row[name])
    );

  test("sums make one record of a group, with names, formulas and getters", async () => {
    const names = ["rec_name", "amount", "sales", "mean", "label"];
    same(await list(turnover, names), [
      ["Flour", D("15.00"), 2, D("7.5"), "Flour: 15.00"],
      ["Salt", D(7), 1, D("7.0"), "Salt: 7"],
    ]);
    same(await roundTrips(site, () => list(turnover, ["product.name", "amount", "mean"])), 1);
  });

  test("they are searched, sorted and paged like any other", async () => {
    same(await list(turnover, ["product"], [["amount", "<", D(10)]]), [[salt]]);
    same(await list(turnover, ["product"], [["rec_name", "ilike", "fl%"]]), [[flour]]);
    same(await list(turnover, ["product"], [], [["product.name", "DESC"]]), [[salt], [flour]]);
    same(await turnover.search([], 1, 1), await turnover.search([["product.name", "=", "Salt"]]));
    same(await turnover.search_count([]), 2);
  });

  test("a union keeps its sources' ids apart, and leaves empty what one does not give", async () => {
    same(await list(moves, ["amount", "date"], [["product", "=", flour]], [["amount", "ASC"]]), [
      [D(-1), null],
      [D("4.50"), day("2026-01-05")],
      [D("10.50"), day("2025-12-31")],
    ]);
    const ids = await moves.search([]);
    same([new Set(ids).size, (await moves.read(ids, ["amount"])).length], [4, 4]);
  });

  test("one may come from another, give its own id, or be a statement", async () => {
    same(await site.admin.model("branch.balance").one(flour, "amount"), D("114.00"));
    same(await list(nora.model("branch.square"), ["area"]), [[1], [4], [9]]);
    same(await nora.withContext({ most: 5 }).model("branch.square").one(5, "area"), 25);
  });

  test("their own rules and rights hold", async () => {
    const [theirs] = await sam.model("branch.turnover").search([]);
    same(await sam.model("branch.turnover").one(theirs, "amount"), D(100));
    await refused(turnover.one(theirs, "amount"), /record rule/);
    await refused(nora.model("branch.balance").search([]), /may not read/);
    await refused(turnover.one(999, "amount"), /does not exist/);
  });

  test("they follow the context: a date, a language, a firm", async () => {
    const since = (since) => list(nora.withContext({ since }).model("branch.turnover"), ["amount"]);
    same(await since(day("2026-01-01")), [[D(7)], [D("4.50")]]);
    same(await since("2026-01-10"), [[D(7)]]);
    await refused(since("soon"), /Expected a date/);
    const french = await inFrench(site, nora);
    await french.model("firm.template").write([salt], { name: "Sel" });
    same(await list(french.model("branch.move"), ["name"], [["product", "=", salt]]), [["Sel"]]);
    same(await list(moves, ["price"], [["date", "=", day("2026-01-05")]]), [[D(2)]]);
    same(await list(sam.withContext({ firm: north }).model("branch.move"), ["price"]), [[null]]);
  });

  test("module code gets each context's rows, and sees its own changes", async () => {
    const amounts = await site.run(async (env) => {
      const amount = async (context) =>
        (await env.withContext(context).model("branch.turnover").get(first)).amount;
      const area = (most) =>
        env.withContext({ most }).model("branch.square").get(4).then(
          ({ area }) => area,
          () => "gone",
        );
      const before = await amount({});
      await env.model("branch.sale").write([first], { amount: "11.50" });
      const after = await amount({});
      await env.model("branch.sale").write([first], { amount: "10.50" });
      return [before, after, await area(4), await area(3)];
    });
    same(amounts, [D("15.00"), D("16.00"), 16, "gone"]);
  });

  test("an action names its context model and its domain", async () => {
    const id = await site.run((env) => env.ref("branch.act_turnover"));
    const action = await nora.call("model.ir.action.get_action_value", id);
    same(action.context_model, "branch.period");
    same(JSON.parse(action.context_domain)[0][2].v, "firm");
    same(await nora.model("branch.period").default_get(["since"]), { since: day("2026-01-01") });
  });

  test("stored models list them, link through them, and add them up", async () => {
    const { moves: own, sellers, net } = await templates.one(flour, "moves", "sellers", "net");
    same([own.length, sellers, net], [3, [north], D("114.00")]);
    same(await templates.search([["moves.amount", "<", D(0)]]), [flour]);
    same(await templates.search([["moves.amount", "=", D(100)]]), []);
    same((await templates.on_change_with({ id: flour, moves: own }, ["net"])).net, D("114.00"));
    await refused(templates.write([flour], { moves: [["create", [{}]]] }), /cannot be written/);
    const [copy] = await templates.copy([flour]);
    same(await templates.one(copy, "moves"), []);
    await templates.delete([copy]);
  });

  test("a link to one must find it", async () => {
    const [refund] = await moves.search([["amount", "<", D(0)]]);
    await sales.write([first], { cause: refund, rival: refund });
    same((await sales.one(first, "cause.amount", "rival"))["cause."].amount, D(-1));
    same(await sales.search([["rival.amount", "=", D(-1)]]), [first]);
    await refused(sales.write([first], { cause: 9999 }), /"Cause".* does not exist/);
  });

  test("nobody changes them", async () => {
    const [id] = await turnover.search([]);
    for (const model of [turnover, site.admin.model("branch.turnover")]) {
      await refused(model.make({}), /may not create/);
      await refused(model.write([id], {}), /may not write/);
      await refused(model.copy([id]), /may not create/);
      await refused(model.delete([id]), /may not delete/);
    }
    for (const verb of ["write", "copy", "delete", "lock"]) {
      await assert.rejects(
        site.run((env) => env.model("branch.turnover")[verb]([id], {})),
        /worked out from other records/,
        verb,
      );
    }
    same(await turnover.one(id, "_write", "_delete"), { _write: false, _delete: false });
    assert(Object.values(await turnover.fields_get()).every(({ readonly }) => readonly));
  });

  test("export and REST serve them", async () => {
    const ids = await turnover.search([]);
    same(await turnover.export_data(ids, ["product/name", "sales"]), [["Flour", 2], ["Salt", 1]]);
    const rest = restOf(nora);
    const context = { "x-tryton-context": '{"since": "2026-01-10"}' };
    same(
      (await rest.get("model/branch.turnover?f=amount", context)).body.map(({ amount }) => amount),
      ["7"],
    );
    same((await rest.get(`model/branch.turnover/${ids[0]}`)).body.rec_name, "Flour");
    await problem(rest.delete(`model/branch.turnover/${ids[0]}`), 403);
    const { paths } = await (await nora.request("/main/openapi.json")).json();
    const verbs = Object.entries(paths).filter(([path]) => /branch.turnover(\/\{id\})?$/.test(path))
      .flatMap(([, methods]) => Object.keys(methods).filter((key) => key !== "parameters"));
    same(verbs, ["get", "get", "get"]);
  });

  test("totals count and add up what the caller may see, by fields and periods", async () => {
    same(await sales.totals([], {}), [{ count: 3 }]);
    same(
      await sales.totals([], { by: ["product"], sum: ["amount", "pieces", "double", "spent"] }),
      [
        {
          count: 2,
          product: flour,
          amount: D("15.00"),
          pieces: 3,
          double: D("30.00"),
          spent: Temporal.Duration.from("PT0S"),
        },
        { count: 1, product: salt, amount: D(7), pieces: 0, double: D(14), spent: hour },
      ],
    );
    same(await sales.totals([["amount", ">", D(5)]], { by: ["date:month", "paid"] }), [
      { count: 1, "date:month": day("2025-12-01"), paid: false },
      { count: 1, "date:month": day("2026-01-01"), paid: true },
    ]);
    same(await sales.totals([], { by: ["note", "paid"] }), [
      { count: 2, note: null, paid: false },
      { count: 1, note: null, paid: true },
    ]);
    same(await sales.totals([["id", "=", 0]], { sum: ["amount"] }), [{ count: 0, amount: D(0) }]);
    same(await sales.totals([["id", "=", 0]], { by: ["product"] }), []);
    const all = await site.run((env) =>
      env.model("branch.move").totals([], { by: ["firm"], sum: ["amount"] })
    );
    same(all, [{ count: 4, firm: north, amount: D("21.00") }, {
      count: 1,
      firm: south,
      amount: D(100),
    }]);
  });

  test("totals refuse what is hidden or makes no sense", async () => {
    for (
      const [grouping, message] of [
        [{ sum: ["margin"] }, /may not read/],
        [{ by: ["margin"] }, /may not read/],
        [{ sum: ["note"] }, /cannot be added up/],
        [{ sum: ["product"] }, /cannot be added up/],
        [{ sum: ["coded"] }, /cannot be added up/],
        [{ by: ["date:decade"] }, /cannot be grouped by "date:decade"/],
        [{ by: ["note:month"] }, /cannot be grouped/],
        [{ by: ["pieces"], sum: ["pieces"] }, /"pieces" twice/],
      ]
    ) await refused(sales.totals([], grouping), message);
  });
});

Deno.test("a slip in a query model stops the migration, and names the model", async () => {
  await using site = await Site.open([onFirms({})]);
  const columns = () => ({});
  for (
    const [attach, message] of [
      [() => {}, /say where its records come from/],
      [(Odd) => Odd.from("firm.dael", { columns }), /there is no model firm.dael/i],
      [(Odd) => Odd.from("branch.odd", { columns }), /cannot come from itself/],
      [
        (Odd) => Odd.from("firm.deal", { columns: ({ name }) => ({ nme: name }) }),
        /no field "nme"/,
      ],
      [
        (Odd) => Odd.from("firm.deal", { columns: ({ name }) => ({ rec_name: name }) }),
        /computed or a list/,
      ],
      [(Odd) => Odd.query(() => sql`select 1 as id`), /"name" does not exist/],
    ]
  ) {
    const Odd = defineModel("branch.odd", {
      string: "Odd",
      kind: "query",
      fields: { name: fields.char("Name") },
    });
    attach(Odd);
    await assert.rejects(async () => {
      await using next = new Site(site.url, [onFirms({ models: [Odd] })]);
      await next.migrate();
    }, (error) => (assert.match(error.message, message), /branch.odd/.test(error.message)));
  }
});
