import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="160" height="220">' +
  '<rect width="160" height="220" fill="teal"/></svg>';

Deno.test("boards, graphs, calendars, lists of forms and previews", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
    MODULES: "library_borrow,library_rent",
  });
  const admin = await server.visitor.login();
  const [book] = await admin.model("library.book").search([["title", "=", "Tidal Lock"]]);
  await admin.model("ir.attachment").make({
    resource: `library.book,${book}`,
    name: "cover.svg",
    data: new Uint8Array(Buffer.from(PICTURE)),
  });
  const cards = await admin.model("ir.ui.view").make({
    model: "library.genre",
    type: "list-form",
    data: '<form><label name="name"/><field name="name"/></form>',
  });
  const action = await admin.model("ir.action.act_window").make({
    name: "Cards",
    res_model: "library.genre",
    act_window_views: [["create", [{ view: cards }]]],
  });
  await admin.model("ir.ui.menu").make({ name: "Cards", action });

  await using screen = await Screen.open(server.visitor.base);
  const step = screen.steps(t);
  await screen.logIn(await admin.model("res.user").one((await admin.newUser()).id, "login"));
  const loans = admin.model("library.user.checkout");

  await step("the board shows the late books above the graph", async () => {
    await screen.menu("Library", "Overview");
    await screen.here.locator(".bb-bar").first().waitFor({ state: "attached" });
    await screen.page.waitForTimeout(600);
    await screen.shoot("board");
    same(await screen.here.locator(".board-action > .panel-heading").allInnerTexts(), [
      "Late Books",
      "Loans by User",
    ]);
    same((await screen.rows()).length, 3);
  });

  await step("a graph counts records, and a click on a bar opens them", async () => {
    await screen.menu("Library", "Loans by User");
    const series = await screen.page.waitForFunction("bb.instance.at(-1)?.data()");
    same((await series.jsonValue()).map(({ values }) => values.map(({ value }) => value ?? 0)), [
      [2, 0, 1, 0],
      [0, 2, 0, 1],
    ]);
    await screen.page.waitForTimeout(600);
    await screen.shoot("graph");
    const { x, y, width, height } = await screen.here.locator(".bb-bar").first().boundingBox();
    await screen.page.mouse.click(x + width / 2, y + height / 2);
    await screen.row("Nadia Brightwater").waitFor();
    await screen.idle();
    await screen.shoot("graph opened");
    same((await screen.rows()).length, 2);
  });

  await step("the calendar has an event for each book that is due, which opens it", async () => {
    await screen.menu("Library", "Returns");
    await screen.shoot("calendar");
    const [start, end] = await screen.page.evaluate(
      "Sao.Tab.tabs[0].screen.current_view.get_displayed_period().map((day) => day.format('YYYY-MM-DD'))",
    );
    const due = await loans.search_count([
      ["return_date", "=", null],
      ["expected_return_date", ">=", start],
      ["expected_return_date", "<", end],
    ]);
    assert(due > 0);
    same(await screen.here.locator(".fc-event").count(), due);
    await screen.click(screen.here.locator(".fc-event"));
    assert(await screen.field("user").inputValue());
  });

  await step("a list of forms has a form for each record", async () => {
    await screen.menu("Cards");
    await screen.shoot("cards");
    same(
      await screen.here.locator(".list-form-item input[name=name]").count(),
      await admin.model("library.genre").search_count([]),
    );
  });

  await step("an attachment's preview shows the file", async () => {
    await screen.menu("Library", "Books");
    await screen.openRow("Tidal Lock");
    await screen.choose("attach", "Preview");
    await screen.shoot("preview");
    const picture = screen.here.locator(".attachment-preview .form-document img");
    same(await picture.evaluate((image) => image.naturalWidth), 160);
  });
});
