import {
  Button,
  defineModel,
  defineWizard,
  extendModel,
  group,
  rule,
  sql,
  StateAction,
  StateTransition,
  StateView,
  UserError,
  windowAction,
  wizardAction,
} from "littoral";
import { refused } from "../support/client.ts";
import { restOf } from "../support/rest.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { onShop, send } from "../support/shop.ts";
import { Site, suite } from "../support/site.ts";

const Order = extendModel("shop.order", {});
Order.button("fail", { string: "Fail" }, async (orders, env) => {
  await env.call(send, orders);
  throw new UserError("It failed.");
});
Order.button("try_it", { string: "Try" }, async (orders, env) => {
  await env.attempt(async () => {
    await env.call(send, orders);
    throw new UserError("It failed.");
  }).catch(() => {});
});

const Ask = defineModel("shop.ask", { string: "Ask", kind: "form", fields: {} });
const Tidy = defineWizard("shop.tidy", {
  start: "ask",
  states: {
    ask: StateView(
      "shop.ask",
      null,
      ["look", "rename", "by_sql", "show"].map((state) => Button(state, state)),
    ),
    look: StateTransition(),
    rename: StateTransition(),
    by_sql: StateTransition(),
    show: StateAction("annex.act_order"),
  },
});
const rename = async (wizard, env) =>
  await env.model("shop.order").write(await wizard.records("shop.order"), { name: "Tidy" });
Tidy.transition("look", async (wizard) => (await wizard.records("shop.order"), "end"));
Tidy.transition("rename", async (wizard, env) => (await rename(wizard, env), "look"));
Tidy.transition("by_sql", async (_wizard, env) => {
  await env.execute(sql`update littoral.shop_order set discount = 0`);
  return "end";
});
Tidy.launch("show", async (wizard, env) => (await rename(wizard, env), {}));

const annex = onShop({
  models: [Order, Ask, extendModel("shop.part", { log: false })],
  wizards: [Tidy],
  data: [
    windowAction("shop.order", "act_order", { name: "Orders" }),
    wizardAction(Tidy, "act_tidy", { name: "Tidy Up", on: ["shop.order"] }),
    group("group_guests", "Guests"),
    rule("shop.order", "rule_secret", {
      name: "Not the secret",
      domain: [["name", "!=", "Secret"]],
      for: ["group_guests"],
    }),
  ],
});

/** As "View Logs" asks for them. */
async function eventsOf(client, model, id, names = ["event", "target"]) {
  const rows = await client.model("ir.model.log")
    .search_read([["resource", "=", `${model},${id}`]], 0, null, null, names);
  return rows.map((row) => names.map((name) => row[name]));
}

suite("the event log", [annex], async (test, site) => {
  const { admin } = site;
  const clerk = await admin.newUser();
  const guest = await admin.newUser([await site.run((env) => env.ref("annex.group_guests"))]);
  const [orders, products] = ["order", "product"].map((name) => clerk.model(`shop.${name}`));
  const events = (id, model = "order", names?) => eventsOf(clerk, `shop.${model}`, id, names);
  const count = () => admin.model("ir.model.log").search_count([]);

  test("a write is logged with its user and its sorted fields, newest first, and a creation is not", async () => {
    const [first, second] = await orders.create([{ name: "A" }, { name: "B" }]);
    same(await events(first), []);
    await orders.write([first, second], { name: "C", discount: 1 }, [first], {
      discount: 2,
      name: "D",
    });
    await admin.model("shop.order").write([first], { category: null }, [second], {});
    same(await events(first, "order", ["event", "target", "action", "user"]), [
      ["write", "category", "Only from", admin.id],
      ["write", "discount,name", "Discount, Name", clerk.id],
    ]);
    same(await events(second), [["write", "discount,name"]]);
  });

  test("nested writes and deletions are logged, but not what follows from a deletion", async () => {
    const product = await products.make({ name: "Tea" });
    const id = await orders.make({
      lines: [["create", [{ label: "a", product }, { label: "b" }]]],
    });
    const [kept, dropped] = await orders.one(id, "lines");
    await orders.write([id], {
      lines: [["write", [kept], { quantity: 2 }], ["delete", [dropped]]],
    });
    await products.delete([product]);
    await orders.delete([id]);
    await orders.delete([id]);
    same(await events(id), [["delete", null], ["write", "lines"]]);
    same(await events(kept, "line"), [["write", "quantity"]]);
    same(await events(dropped, "line"), [["delete", null]]);
  });

  test("under a rule, the events of a record that is gone are for administrators", async () => {
    const [gone, hidden] = await orders.create([{ name: "Gone" }, {}]);
    await orders.write([hidden], { name: "Hidden" });
    await orders.delete([gone]);
    await using limits = new Restrictions(admin);
    await limits.rule("shop.order", [["name", "!=", "Hidden"]]);
    same(await eventsOf(admin, "shop.order", gone), [["delete", null]]);
    same([await eventsOf(admin, "shop.order", hidden), await events(gone)], [[], []]);
  });

  test("REST, an import and a translation are logged as any write", async () => {
    const id = await products.make({ name: "Tea" });
    await restOf(clerk).put(`model/shop.product/${id}`, { stock: 1 });
    await products.import_data(["id", "code"], [[String(id), "T"]]);
    await restOf(clerk).delete(`model/shop.product/${id}`);
    same(await events(id, "product"), [["delete", null], ["write", "code"], ["write", "stock"]]);
    const team = await admin.model("res.group").make({ name: "Team" });
    await admin.withContext({ language: "fr" }).model("res.group").write([team], {
      name: "Équipe",
    });
    same(await eventsOf(admin, "res.group", team), [["write", "name"]]);
  });

  test("module code, copies, the framework's models and a model with log: false are not", async () => {
    const id = await products.make({ name: "Tea" });
    const order = await orders.make({ lines: [["create", [{ parts: [["create", [{}]]] }]]] });
    const [part] = await clerk.model("shop.part").search([["line.order", "=", order]]);
    const before = await count();
    await products.restock([id], 2);
    await orders.copy([order], {});
    await site.run((env) => env.model("shop.product").delete([id]));
    await clerk.model("shop.part").write([part], { name: "Lid" });
    await clerk.model("shop.part").delete([part]);
    const note = await clerk.model("ir.note").make({
      resource: `shop.order,${order}`,
      message: "Hi",
    });
    await clerk.model("ir.note").write([note], { message: "Ho" });
    await clerk.model("ir.note").delete([note]);
    same(await count(), before);
  });

  test("a button is logged when it is pressed, and a transition when the workflow moves", async () => {
    const [id, other] = await orders.create([{ address: "Here" }, {}]);
    await orders.send([id, id]);
    await orders.finish([id, other]);
    same(await events(id, "order", ["event", "target", "action"]), [
      ["transition", "state:done", "Done"],
      ["button", "finish", "Finish"],
      ["transition", "state:sent", "Sent"],
      ["button", "send", "Send"],
    ]);
    await site.run(async (env) => {
      await env.model("shop.order").write([other], { state: "draft" });
      await env.model("shop.order").write([other], { state: "sent" });
    });
    same(await events(other), [["transition", "state:sent"], ["button", "finish"]]);
    const pressed = [["resource", "=", `shop.order,${id}`], ["action", "=", "Finish"]];
    same(await clerk.model("ir.model.log").search_count(pressed), 1);
  });

  test("a wizard's step is logged for each active record, if it changes data", async () => {
    for (const state of ["look", "rename", "by_sql", "show"]) {
      const ids = await orders.create([{}, {}]);
      const wizard = await clerk.wizard("shop.tidy", "shop.order", ids);
      await wizard.step();
      await wizard.step(state, { ask: {} });
      const logged = state === "look" ? [] : [["wizard", `shop.tidy:${state}`, "Tidy Up"]];
      for (const id of ids) {
        same(await events(id, "order", ["event", "target", "action"]), logged, state);
      }
    }
  });

  test("a call that fails logs nothing, nor does a savepoint that is undone", async () => {
    const id = await orders.make({ discount: 60 });
    await refused(orders.write([id], { state: "done" }), /Address/);
    await refused(orders.write([id, id + 1], { name: "Both" }), /does not exist/);
    await refused(orders.send([id]), /large discount/, "UserWarning");
    same(await events(id), []);
    const plain = await orders.make();
    await refused(orders.fail([plain]), /It failed/);
    await orders.try_it([plain]);
    same(await events(plain), [["button", "try_it"]]);
  });

  test("users read the rows of the records that they may read", async () => {
    const ids = await orders.create([{}, {}]);
    await orders.write([ids[0]], { name: "Open" }, [ids[1]], { name: "Secret" });
    const log = guest.model("ir.model.log");
    const ofBoth = [["resource", "in", ids.map((id) => `shop.order,${id}`)]];
    const [hidden, shown] = await clerk.model("ir.model.log").search(ofBoth);
    same(await log.search(ofBoth), [shown]);
    same(await log.one(shown, "user.rec_name"), { "user.": { id: clerk.id, rec_name: "Clerk" } });
    await refused(log.one(hidden, "target"), /record rule/);
    const right = await admin.model("ir.model.access").make({
      model: "shop.order",
      perm_read: false,
    });
    same(await log.search(ofBoth), []);
    await admin.model("ir.model.access").delete([right]);
    await orders.delete([ids[1]]);
    same(await log.search(ofBoth), [shown]);
  });

  test("nobody writes it, not even an administrator", async () => {
    const id = await orders.make();
    await orders.send([id]);
    const resource = `shop.order,${id}`;
    for (const client of [clerk, admin]) {
      const log = client.model("ir.model.log");
      const rows = await log.search([["resource", "=", resource]]);
      await refused(log.make({ resource, event: "write", target: "name" }), /may not create/);
      await refused(log.copy(rows, {}), /may not create/);
      await refused(log.import_data(["resource", "event"], [[resource, "write"]]), /may not/);
      await refused(log.write(rows, { action: "Nothing" }), /may not write/);
      await refused(log.delete(rows), /may not delete/);
      same(await log.one(rows[0], "_write", "_delete"), { _write: false, _delete: false });
    }
    same((await events(id)).length, 2);
  });

  test("it is kept for ever, or for LOG_DAYS", async () => {
    const id = await orders.make();
    for (const [days, values] of [[31, { name: "Old" }], [29, { discount: 1 }]]) {
      await orders.write([id], values);
      await site.sql(
        `update littoral.ir_model_log set create_date = create_date - interval '${days} days'
        where id = (select max(id) from littoral.ir_model_log)`,
      );
    }
    const cleanUp = async (server) => {
      await server.sql("update littoral.ir_cron set next_call = '2020-01-01'");
      await server.app.drain();
      return await events(id);
    };
    same(await cleanUp(site), [["write", "discount"], ["write", "name"]]);
    await using brief = new Site(site.url, [annex], { LOG_DAYS: "30" });
    same(await cleanUp(brief), [["write", "discount"]]);
  });
}, { QUEUE_WORKER: "1" });
