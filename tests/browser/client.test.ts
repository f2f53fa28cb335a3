import assert from "node:assert/strict";
import { refused } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

Deno.test("what the client offers", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
    MODULES: "library_borrow,library_rent",
  });
  await using screen = await Screen.open(server.visitor.base);
  const { page } = screen;
  const admin = await server.visitor.login();
  const clerk = await admin.newUser();
  const login = await admin.model("res.user").one(clerk.id, "login");
  const books = admin.model("library.book");
  const step = screen.steps(t);

  await step("an ordinary user logs in", () => screen.logIn(login));

  await step("favourites and the global search", async () => {
    await screen.menu("Library", "Genres");
    await screen.click(
      page.locator("#menu tr", { hasText: "Authors" }).locator("img[title='Add to favorites']"),
    );
    await screen.click(page.locator("#global-search button"));
    await screen.click(page.locator("#global-search a", { hasText: "Library / Authors" }));
    assert.match((await screen.rows())[0], /Anselm Rookwood/);
    await page.locator("#global-search input").pressSequentially("Puffin");
    await screen.click(page.locator("#global-search a", { hasText: "The Puffin Who Counted" }));
    same(await screen.field("page_count").count(), 0);
    same(await screen.field("title").inputValue(), "The Puffin Who Counted");
  });

  await step("the search bar, a saved search and sorting", async () => {
    await screen.menu("Library", "Books");
    await screen.search('Genre: Crime Available: True "Published on": >1986-01-01');
    await screen.click(screen.here.locator("th", { hasText: "Author" }));
    same((await screen.rows()).length, 2);
    await screen.click(screen.here.locator("button[title='Bookmark this filter']"));
    await screen.here.locator("input").fill("Crime on the shelf");
    await screen.press("OK");
    same(
      (await clerk.model("ir.ui.view_search").get())["library.book"][0][1],
      "Crime on the shelf",
    );
    same(await admin.model("ir.ui.view_search").get(), {});
  });

  await step("a relate, with counted tabs", async () => {
    await screen.menu("Library", "Users");
    await screen.select("Priya");
    await screen.choose("relate", "Checkouts");
    same([
      (await screen.rows()).length,
      await screen.here.locator(".nav-tabs .badge").first().innerText(),
    ], [1, "1"]);
    await screen.click(screen.here.locator(".nav-tabs a", { hasText: "All" }));
    same((await screen.rows()).length, 2);
  });

  await step("duplicate and delete", async () => {
    await screen.menu("Library", "Books");
    await screen.openRow("Estuary Psalms");
    await screen.choose("tab", "Duplicate");
    same(await screen.field("title").inputValue(), "Estuary Psalms (2)");
    await screen.choose("tab", "Delete");
    await screen.press("OK");
    same(await books.search_count([["title", "like", "Estuary%"]]), 1);
  });

  await step("a note, and the record's metadata", async () => {
    await screen.menu("Library", "Books");
    await screen.openRow("Estuary Psalms");
    await screen.tool("note");
    await screen.click(screen.here.locator("button[title='New']"));
    await screen.fill({ message: "Spine is loose." });
    await screen.shoot("note");
    await screen.press("Close");
    same(await screen.here.locator("button#note .badge").innerText(), "0/1");
    const [id] = await books.search([["title", "=", "Estuary Psalms"]]);
    same(await books.resources(id), { attachment_count: 0, note_count: 1, note_unread: 1 });
    await books.write([id], { page_count: 73 });
    await screen.choose("tab", "View Logs");
    await screen.shoot("metadata");
    assert(
      (await screen.here.locator("input").evaluateAll((inputs) => inputs.map(({ value }) => value)))
        .includes("Administrator"),
    );
    await screen.press("Close");
  });

  await step("two people edit one record", async () => {
    await screen.menu("Library", "Books");
    await screen.openRow("Tidal Lock");
    const [id] = await books.search([["title", "=", "Tidal Lock"]]);
    await books.write([id], { page_count: 1 });
    await screen.fill({ description: "Mine" });
    await screen.tool("save");
    assert.match((await screen.takeProblems()).join(), /ConcurrencyException/);
    await screen.press("Write Anyway");
    same(await books.one(id, "description", "page_count"), { description: "Mine", page_count: 1 });
  });

  await step("preferences, with a new password that ends the other logins", async () => {
    await screen.userMenu("Preferences");
    await screen.fill({ name: "Quinn", password: "a-newer-password" });
    await screen.shoot("preferences");
    await screen.press("OK");
    await page.locator("#user-preferences", { hasText: "Quinn" }).waitFor();
    await refused(clerk.model("library.book").search([]), /./, 401);
    await screen.menu("Library", "Genres");
    await server.visitor.login(login, "a-newer-password");
  });
});
