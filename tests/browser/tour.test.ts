import assert from "node:assert/strict";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { Screen } from "../support/screen.ts";
import { Tour } from "../support/tour.ts";

const COMMON = ["logs", "note", "attach", "email", "export", "import", "chat", "revision"];

Deno.test("every entry of the menu and every item of the toolbar opens", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
  });
  const admin = await server.visitor.login();
  const users = admin.model("res.user");
  const [{ company, companies }] = await users.read([admin.id], ["company", "companies"]);
  const clerk = await admin.newUser(
    await admin.model("res.group").search([["name", "=", "Invoicing"]]),
  );
  await users.write([clerk.id], { companies: [["add", companies]], company });

  // A tour mostly waits for the screen to settle, so several run side by side.
  const isAdministration = (path) => path[0] === "Administration";
  const isSetup = (path) => isAdministration(path) && /Interface|Models|Access/.test(path[1]);
  const tours = [
    ["an administrator's business", admin, (path) => !isAdministration(path)],
    ["an administrator's setup", admin, isSetup],
    ["an administrator's operations", admin, (path) => isAdministration(path) && !isSetup(path)],
    ["a clerk", clerk, () => true],
  ];
  const results = await Promise.all(tours.map(async ([title, user, isOnTour]) => {
    await using screen = await Screen.open(server.visitor.base);
    await screen.logIn(await users.one(user.id, "login"));
    const tour = new Tour(screen, user === admin ? "admin" : "clerk");
    const entries = await user.model("ir.ui.menu").search_read(
      [],
      0,
      null,
      null,
      ["rec_name", "favorite"],
    );
    // Only an entry that opens something can be a favourite.
    const paths = entries.filter(({ favorite }) => favorite !== null)
      .map(({ rec_name }) => rec_name.split(" / ")).filter(isOnTour);
    try {
      for (const path of paths) await tour.visit(path);
    } catch (error) {
      tour.problems.push(error.message);
    }
    return { title, tour, paths };
  }));

  for (const { title, tour, paths } of results) {
    await t.step(title, () => {
      assert.deepEqual(tour.problems, []);
      assert(paths.length > 10, `Only ${paths.length} entries`);
    });
  }
  await t.step("both users have met every kind of item", () => {
    for (const { tour } of [results[0], results[3]]) {
      assert.deepEqual(
        [...COMMON, "action", "relate", "print"].filter((kind) => !tour.opened.has(kind)),
        [],
      );
    }
  });
});
