import assert from "node:assert/strict";
import { startApp } from "littoral/testing";
import { workshop } from "./mod.ts";

Deno.test("a repair takes its prices from the list, and keeps to its budget", async () => {
  await using app = await startApp([workshop]);
  const { admin } = app;
  const customer = await admin.model("party.party").create({ name: "Ada Quill" });
  const service = await admin.model("workshop.service").create({ name: "Chain", price: "24.50" });

  const repair = await admin.model("workshop.repair").form();
  await repair.set({ customer, bicycle: "Green tandem", budget: "40" });
  await repair.add("lines", { service });
  await repair.save();
  assert.equal(repair.values.total?.toString(), "24.50");

  await repair.add("lines", { service });
  await assert.rejects(repair.save(), /over its budget/);
});
