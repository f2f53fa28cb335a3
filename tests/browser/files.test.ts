import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { paragraphs } from "../support/documents.ts";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

Deno.test("reports and CSV files", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
    MODULES: "library_borrow,library_rent",
  });
  await using screen = await Screen.open(server.visitor.base);
  const admin = await server.visitor.login();
  const step = screen.steps(t);
  await screen.logIn(await admin.model("res.user").one((await admin.newUser()).id, "login"));

  async function download(ask) {
    const [file] = await Promise.all([screen.page.waitForEvent("download"), ask()]);
    const bytes = readFileSync(await file.path());
    if (await screen.page.locator(".modal.in").count()) await screen.press("Close");
    return { name: file.suggestedFilename(), bytes };
  }

  await step("the print menu", async () => {
    await screen.menu("Library", "Books");
    await screen.select("Tidal Lock");
    const { name } = await download(() => screen.choose("print", "Book List"));
    assert.match(name, /\.ods$/);
  });

  await step("the wizard that asks which books to print", async () => {
    await screen.menu("Library", "Books");
    await screen.select("Tidal Lock");
    await screen.choose("action", "Print Books");
    await screen.shoot("print books");
    const { bytes } = await download(() => screen.press("Print"));
    assert(paragraphs(bytes).includes("Tidal Lock"));
  });

  await step("import, then export", async () => {
    await screen.menu("Library", "Genres");
    await screen.choose("tab", "Import");
    await screen.here.locator("input[type=file]").setInputFiles({
      name: "genres.csv",
      mimeType: "text/csv",
      buffer: Buffer.from("Name\r\n=1+1\r\nSagas\r\n"),
    });
    await screen.press("Auto-Detect");
    await screen.shoot("import");
    await screen.press("Import");
    assert.match(await screen.here.innerText(), /2 records imported/);
    await screen.press("OK");

    await screen.tool("reload");
    await screen.select("=1+1", "Sagas");
    await screen.choose("tab", "Export");
    await screen.shoot("export");
    const { bytes } = await download(() => screen.press("Save As..."));
    same(String(bytes).trim().split("\r\n"), ["Name", "'=1+1", "Sagas"]);
  });
});
