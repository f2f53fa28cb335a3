import assert from "node:assert/strict";
import { startApp } from "littoral/testing";
import { HandOver } from "./hand-over.ts";
import { pickup } from "./mod.ts";

Deno.test("a repair that was handed over has its date, and stays", async () => {
  await using app = await startApp([pickup]);
  const repairs = app.admin.model("workshop.repair");
  const customer = await app.admin.model("party.party").create({ name: "Ada Quill" });
  const id = await repairs.create({ customer, bicycle: "Green tandem" });

  const wizard = await app.admin.wizard(HandOver, "workshop.repair", id);
  await wizard.form("ask").set({ date: "2026-05-04" });
  await wizard.press("hand_over");

  const { collected_on } = await repairs.get(id, ["collected_on"]);
  assert.equal(collected_on?.toString(), "2026-05-04");
  await assert.rejects(repairs.delete(id), /cannot be deleted/);
});
