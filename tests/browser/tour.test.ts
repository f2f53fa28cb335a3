import assert from "node:assert/strict";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { Screen } from "../support/screen.ts";

const DRAWN = ["tryton-board", "tryton-graph", "tryton-calendar"];

Deno.test("every entry of the menu opens its list and its form", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
  });
  await using screen = await Screen.open(server.visitor.base);
  const menus = (await server.visitor.login()).model("ir.ui.menu");
  const entries = await menus.search_read(
    // Boards, graphs and calendars have a test of their own.
    [["action.type", "=", "ir.action.act_window"], ["icon", "not in", DRAWN]],
    0,
    null,
    null,
    ["rec_name"],
  );
  assert(entries.length > 20);
  await screen.logIn();

  for (const { rec_name } of entries) {
    await screen.steps(t)(rec_name, async () => {
      await screen.menu(...rec_name.split(" / "));
      if (await screen.here.locator(".filter-box:visible").count()) {
        await screen.shoot(`${rec_name} list`);
        const isEmpty = !(await screen.rows()).length;
        if (isEmpty && await screen.here.locator(".toolbar button#new_").isDisabled()) return;
        await (isEmpty ? screen.tool("new_") : screen.openRow(""));
      }
      await screen.shoot(`${rec_name} form`);
      // From the last, since leaving a page hides the pages inside it.
      const pages = await screen.here.locator(".form-notebook .nav-tabs a:visible").all();
      for (const page of pages.reverse()) await screen.click(page);
      assert(await screen.here.locator(".form :is(input, textarea, select):visible").count() > 0);
    });
  }
});
