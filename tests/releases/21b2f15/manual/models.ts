// deno-lint-ignore-file

import { check, defineModel, defineModule, fields, sql, unique } from "littoral";
import { party } from "littoral/modules/party";

const Order = defineModel("shop.order", {
  string: "Order",
  recName: "number",
  fields: {
    number: fields.char("Number", { required: true }),
    customer: fields.many2one("party.party", "Customer", { required: true }),
    date: fields.date("Date", { default: (env) => env.today() }),
    state: fields.selection([["draft", "Draft"], ["sent", "Sent"]], "State", { default: "draft" }),
    lines: fields.one2many("shop.line", "order", "Lines"),
    total: fields.computed(fields.numeric("Total")),
  },
  constraints: { number_unique: unique(["number"], "Another order has this number.") },
  workflow: { field: "state", transitions: [["draft", "sent"]] },
});

const Line = defineModel("shop.line", {
  string: "Line",
  fields: {
    order: fields.many2one("shop.order", "Order", { required: true, ondelete: "CASCADE" }),
    amount: fields.numeric("Amount", { required: true, digits: [16, 2] }),
  },
  constraints: { positive: check(sql`amount > 0`, "An amount must be above zero.") },
});

Order.compute("total", { sql: (order) => order.lines.sum((line) => line.amount) });

const models = [Order, Line];
declare module "littoral" {
  interface Declarations {
    shop: typeof models[number];
  }
}
export const shop = defineModule({ name: "shop", depends: [party], models });

import type { Env } from "littoral";

async function report(env: Env) {
  const orders = env.model("shop.order");
  await orders.create([{ number: "A1", customer: 1, lines: [["create", [{ amount: "9.50" }]]] }]);
  for (const order of await orders.search([["state", "=", "draft"]], { limit: 80 })) {
    console.log(order.number, order.customer.id, (await order.customer).name, await order.total);
  }
}

import { ValidationError } from "littoral";

Order.validate(["number"], (orders) => {
  if (orders.some(({ number }) => /\s/.test(number))) throw new ValidationError("Use no spaces.");
});

import { expect, extendModel } from "littoral";

// Shows on drafts, skips records in other states, and then writes the new state.
Order.button("send", { string: "Send", transition: "sent" }, async (orders, env) => {
  if (orders.length > 10) await env.warn(orders, "Send so many?"); // The user must confirm.
});

const postpone = Order.method("postpone", (orders, env, days: number) => {
  return env.model("shop.order").write(orders, { date: env.today().add({ days }) });
}, { params: [expect.integer], access: "write" }); // Without this, clients cannot call it.

// In another module, which lists it in its own `models`.
const Urgent = extendModel("shop.order", { fields: { urgent: fields.boolean("Urgent") } });
Urgent.alter("date", { required: true });
Urgent.override(postpone, (next, orders, _env, days) => next(orders, Math.min(days, 30)));
Urgent.override("delete", (next, orders) => next(orders.filter(({ state }) => state === "draft")));
