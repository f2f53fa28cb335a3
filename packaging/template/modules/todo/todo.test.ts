import assert from "node:assert/strict";
import { startApp } from "littoral/testing";
import { todo } from "./mod.ts";

Deno.test("an item has a date while it is ticked", async () => {
  await using app = await startApp([todo]);
  const user = await app.newUser();
  const form = await user.model("todo.item").form();

  await form.set({ name: "Water the plants", done: true });
  assert.ok(form.values.done_on);

  await form.set({ done: false });
  assert.equal(form.values.done_on, null);
  await form.save();
});
