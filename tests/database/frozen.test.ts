import assert from "node:assert/strict";
import {
  Decimal,
  defineModel,
  defineModule,
  extendModel,
  fields,
  PYSONDecoder,
  Temporal,
} from "littoral";
import { refused } from "../support/client.ts";
import { kinds } from "../support/kinds.ts";
import { problem, restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { desk, post, trade } from "../support/trade.ts";

const FROZEN = /cannot be changed or deleted once it is/;
const frozen = (call) => refused(call, FROZEN);

suite("frozen states", [trade], async (test, site) => {
  const { clerk, orders, lines, parts, products, customers, tags, sale } = await desk(site);
  const byCode = (name, work) => site.run((env) => work(env.model(`trade.${name}`), env));

  test("a client changes nothing of a frozen record, by any route", async () => {
    const [{ order }, draft] = [await sale("post"), await sale()];
    await refused(
      orders.write([draft.order, order], { name: "Other" }),
      /A record of "Order" cannot be changed or deleted once it is "Posted" or "Void"/,
    );
    await frozen(orders.write([order], { note: "Free" }, [order], { held: true }));
    await frozen(orders.delete([order]));
    await frozen(orders.relay([order], { name: "Other" }));
    await frozen(orders.import_data(["id", "name"], [[String(order), "Other"]]));
    await problem(restOf(clerk).put(`model/trade.order/${order}`, { name: "Other" }), 422, FROZEN);
    await problem(restOf(clerk).delete(`model/trade.order/${order}`), 422, FROZEN);
    same(await orders.one(order, "name", "note"), { name: "First", note: null });
  });

  test("nor of its lines, at any depth", async () => {
    const [{ order, line, part }, draft] = [await sale("post"), await sale()];
    for (
      const operation of [
        ["create", [{}]],
        ["write", [line], { label: "x" }],
        ["write", [line], { parts: [["delete", [part]]] }],
        ["delete", [line]],
        ["copy", [line]],
        ["add", [draft.line]],
      ]
    ) await frozen(orders.write([order], { lines: [operation] }));
    await frozen(lines.write([line], { label: "x" }));
    await frozen(lines.make({ order }));
    await frozen(lines.copy([line]));
    await frozen(lines.delete([line]));
    await frozen(parts.write([part], { name: "x" }));
    await frozen(parts.make({ line }));
    await frozen(parts.delete([part]));
  });

  test("no line moves in or out", async () => {
    const [posted, draft] = [await sale("post"), await sale()];
    await frozen(lines.write([posted.line], { order: draft.order }));
    await frozen(lines.write([draft.line], { order: posted.order }));
    await frozen(parts.write([draft.part], { line: posted.line }));
    await frozen(orders.write([draft.order], { lines: [["add", [posted.line]]] }));
    await lines.copy([posted.line], { order: draft.order });
    same((await orders.one(draft.order, "lines")).length, 2);
  });

  test("its links stay, from either end", async () => {
    const [tag, other] = await tags.create([{}, {}]);
    const { order } = await sale("post", { tags: [["add", [tag]]] });
    await frozen(orders.write([order], { tags: [["add", [other]]] }));
    await frozen(orders.write([order], { tags: [["remove", [tag]]] }));
    await frozen(tags.write([other], { orders: [["add", [order]]] }));
    await frozen(tags.write([tag], { orders: [["set", []]] }));
    await frozen(tags.delete([tag]));
    await orders.write([order], { tags: [["set", [tag]]] });
    await tags.write([tag], { name: "The tag is its own" });
    same(await orders.one(order, "tags"), [tag]);
  });

  test("a deletion elsewhere neither takes it along nor empties its fields", async () => {
    const customer = await customers.make();
    const [offer, product] = await products.create([{ price: "1" }, { price: "1" }]);
    const values = { customer, offer, lines: [["create", [{ product }]]] };
    const [posted, draft] = await orders.create([values, values]);
    await orders.post([posted]);
    await frozen(customers.delete([customer]));
    await frozen(products.delete([offer]));
    await frozen(products.delete([product]));
    same(await orders.one(draft, "customer", "offer"), { customer, offer });
  });

  test("exempt fields change, and values that stay are passed over", async () => {
    const { order, line } = await sale("post");
    await orders.write([order], { note: "Called", name: "First", currency: "", held: null });
    await orders.write([order], {
      lines: [["add", [line]], ["write", [line], { delivered: true }]],
    });
    same(await lines.one(line, "delivered"), true);
    await lines.write([line], { delivered: false, order, quantity: "1", label: "" });
    await frozen(lines.write([line], { delivered: true, label: "x" }));
    same([await orders.one(order, "note"), await lines.one(line, "delivered")], ["Called", false]);
  });

  test("clients are told what is frozen", async () => {
    const rights = async ({ order, line, part }) =>
      (await Promise.all(
        [[orders, order], [lines, line], [parts, part]].map(([model, id]) =>
          model.one(id, "_write", "_delete")
        ),
      )).map(({ _write, _delete }) => [_write, _delete]);
    same(await rights(await sale()), [[true, true], [true, true], [true, true]]);
    same(await rights(await sale("post")), [[true, false], [true, false], [false, false]]);

    const definitions = await orders.fields_get(["name", "held", "note", "lines"]);
    const readOnlyIn = (state) =>
      Object.values(definitions).filter(({ states }) =>
        new PYSONDecoder({ state }).decode(states).readonly
      ).map(({ name }) => name);
    same([readOnlyIn("draft"), readOnlyIn("posted")], [[], ["name", "held"]]);
  });

  test("module code is bound too", async () => {
    const { order, line } = await sale("post");
    await assert.rejects(byCode("order", (all) => all.write([order], { number: "1" })), FROZEN);
    await assert.rejects(byCode("order", (all) => all.delete([order])), FROZEN);
    await assert.rejects(byCode("line", (all) => all.write([line], { cost: "1" })), FROZEN);
    await assert.rejects(byCode("line", (all) => all.create([{ order }])), FROZEN);
    const draft = await sale();
    const postAndChange = async (all, env) => {
      await env.call(post, await all.browse([draft.order]));
      await all.write([draft.order], { name: "Late" });
    };
    await assert.rejects(byCode("order", postAndChange), FROZEN);
  });

  test("but not in the record's own transitions, creation and declared moves", async () => {
    const { order, line } = await sale("post");
    await orders.void([order]);
    same(await lines.one(line, "quantity"), new Decimal("0"));
    const write = (values) => byCode("order", (all) => all.write([order], values));
    await assert.rejects(write({ state: "posted" }), FROZEN);
    await assert.rejects(write({ state: "draft", name: "Other" }), FROZEN);
    await write({ state: "draft" });
    const withLine = { state: "posted", lines: [["create", [{ parts: [["create", [{}]]] }]]] };
    await write(withLine);
    await assert.rejects(write(withLine), FROZEN);
    same((await orders.one(order, "lines")).length, 2);
    const [made] = await byCode("order", (all) => all.create([withLine]));
    same(made.state, "posted");
  });

  test("a refusal in a savepoint leaves the rest of the call standing", async () => {
    const { order } = await sale("post");
    await byCode("order", async (all, env) => {
      await assert.rejects(env.attempt(() => all.write([order], { name: "Other" })), FROZEN);
      await all.write([order], { note: "Tried" });
    });
    same(await orders.one(order, "name", "note"), { name: "First", note: "Tried" });
  });

  const RIVALS = {
    "deleting its only line": ({ line }) => lines.delete([line]),
    "adding a line": ({ line }) => lines.copy([line]),
    "changing its line": ({ line }) => lines.write([line], { quantity: "2" }),
    "changing its line through it": ({ order, line }) =>
      orders.write([order], { lines: [["write", [line], { quantity: "2" }]] }),
  };

  for (const [name, rival] of Object.entries(RIVALS)) {
    test(`what is posted is what stays, in a race against ${name}`, async () => {
      for (let round = 0; round < 20; round++) {
        const sold = await sale();
        // The head start changes sides.
        const after = (delay) => new Promise((start) => setTimeout(start, delay));
        const outcomes = await Promise.allSettled([
          after(round % 2 * 2).then(() => orders.post([sold.order])),
          after(round % 5).then(() => rival(sold)),
        ]);
        const failures = outcomes.flatMap(({ reason }) => reason ?? []);
        for (const { message } of failures) assert.match(message, /needs a line|once it is/);
        assert(failures.length < 2);
        const { state, number, total } = await orders.one(sold.order, "state", "number", "total");
        same(number, state === "posted" ? `Total ${total}` : null);
      }
    });
  }
});

const SHUT = {
  workflow: { field: "state", transitions: [["open", "shut"]], frozen: ["shut"] },
};
const state = () =>
  fields.selection([["open", "Open"], ["shut", "Shut"]], "State", { default: "open" });

const Guest = extendModel("kinds.guest", {
  ...SHUT,
  fields: {
    state: state(),
    photo: fields.binary("Photo"),
    seen: fields.datetime("Seen"),
    height: fields.float("Height"),
    chores: fields.one2many("plain.chore", "guest", "Chores"),
  },
});

const Chore = defineModel("plain.chore", {
  string: "Chore",
  workflow: { field: "state", transitions: [["open", "shut"]] },
  fields: {
    state: state(),
    name: fields.char("Name"),
    guest: fields.many2one("kinds.guest", "Guest", { ondelete: "CASCADE" }),
    parent: fields.many2one("plain.chore", "Parent", { ondelete: "CASCADE" }),
    steps: fields.one2many("plain.chore", "parent", "Steps"),
  },
});
Chore.button("shut", { string: "Shut", transition: "shut" }, () => {});

const Diary = defineModel("plain.diary", {
  string: "Diary",
  workflow: { ...SHUT.workflow, transitions: [["open", "shut"], ["shut", "open"]] },
  fields: { state: state(), moves: fields.integer("Moves", { default: 0 }) },
});
Diary.button("shut", { string: "Shut", transition: "shut" }, () => {});
Diary.override("write", async (next, changes, env) => {
  await next(changes);
  for (const { rows } of changes.filter(({ values }) => values.state)) {
    await env.model("plain.diary").write(rows, { moves: 1 });
  }
});

const plain = defineModule({ name: "plain", depends: [kinds], models: [Guest, Chore, Diary] });

suite("frozen states in a module that is not strict", [plain], async (test, site) => {
  const clerk = await site.admin.newUser();
  const [guests, chores, remarks] = ["kinds.guest", "plain.chore", "kinds.remark"]
    .map((name) => clerk.model(name));

  test("a client may write a record into the state, but not out of it", async () => {
    const guest = await guests.make();
    await guests.write([guest], { state: "shut", remarks: [["create", [{ name: "Last" }]]] });
    await frozen(guests.write([guest], { state: "open" }));
  });

  test("a value of any type is told from the one that is stored", async () => {
    const [seat, other] = await clerk.model("kinds.seat").create([{}, {}]);
    const pairs = {
      photo: [Uint8Array.of(0, 255), Uint8Array.of(1)],
      seen: ["2020-01-01T10:00:00.5", "2020-01-01T10:00"].map((at) =>
        Temporal.PlainDateTime.from(at)
      ),
      height: [0.1, 0.2],
      arrives: ["10:00", "11:00"].map((at) => Temporal.PlainTime.from(at)),
      stays: ["PT30H", "PT1S"].map((span) => Temporal.Duration.from(span)),
      diet: [["meat", "nuts"], ["meat"]],
      wishes: [{ pillows: 2 }, { pillows: 3 }],
      source: [`kinds.seat,${seat}`, `kinds.seat,${other}`],
      seat: [seat, other],
      fee: ["3.00", "4.00"],
    };
    const stored = Object.fromEntries(Object.entries(pairs).map(([name, [was]]) => [name, was]));
    const guest = await guests.make({ ...stored, state: "shut" });
    await guests.write([guest], stored);
    for (const [name, [, value]] of Object.entries(pairs)) {
      await frozen(guests.write([guest], { [name]: value }));
      await frozen(guests.write([guest], { [name]: null }));
    }
  });

  test("lines that hang from a reference are frozen", async () => {
    const guest = await guests.make({ state: "shut", remarks: [["create", [{}]]] });
    const about = `kinds.guest,${guest}`;
    const [remark] = await guests.one(guest, "remarks");
    await frozen(remarks.write([remark], { name: "x" }));
    await frozen(remarks.make({ about }));
    const loose = await remarks.make({
      about: `kinds.seat,${await clerk.model("kinds.seat").make()}`,
    });
    await frozen(remarks.write([loose], { about }));
    await remarks.delete([loose]);
  });

  test("so are lines of lines of the same model, however deep", async () => {
    const below = (values) => ({ steps: [["create", [values]]] });
    const tree = below(below(below({ name: "Deepest" })));
    await guests.make({ state: "shut", chores: [["create", [tree]]] });
    const [deepest] = await chores.search([["name", "=", "Deepest"]]);
    await frozen(chores.write([deepest], { name: "x" }));
    await frozen(chores.make({ parent: deepest }));
    await frozen(chores.delete([deepest]));
  });

  test("a line's own workflow does not move while its owner is frozen", async () => {
    const guest = await guests.make({ state: "shut", chores: [["create", [{}]]] });
    await frozen(chores.shut(await guests.one(guest, "chores")));
  });

  test("a transition lasts through the overrides of its write", async () => {
    const diaries = clerk.model("plain.diary");
    const diary = await diaries.make();
    await diaries.shut([diary]);
    same(await diaries.one(diary, "state", "moves"), { state: "shut", moves: 1 });
  });
});
