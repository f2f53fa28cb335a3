import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "../tools/playwright.ts";
import { PASSWORD } from "./client.ts";

function findChromium(): string {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name))
  );
  const found = Deno.env.get("CHROMIUM") ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("Install Chromium, or set CHROMIUM to its program.");
  return found;
}

/** Tryton's web client in a real browser, in a user's words. */
export class Screen {
  /** Script errors, failed requests and errors in answers, since the last `takeProblems`. */
  #problems: string[] = [];
  #pending = 0;

  constructor(private readonly browser, readonly page, private readonly address: string) {
    page.setDefaultTimeout(Number(Deno.env.get("PATIENCE") ?? 30_000));
    page.on("pageerror", (error) => this.#problems.push(`script: ${error.stack}`));
    page.on("request", () => this.#pending++);
    page.on("requestfailed", () => this.#pending--);
    page.on("requestfinished", async (request) => {
      // The client has no file for English, and asks all the same.
      if (request.url().includes("/locale/en")) return this.#pending--;
      const response = await request.response().catch(() => {});
      const isCall = request.method() === "POST";
      const error = isCall
        ? (await response?.json().catch(() => {}))?.error
        : response?.status() >= 400 && [response.status()];
      if (error && error[0] !== "LoginException") {
        this.#problems.push(
          `${isCall ? request.postDataJSON().method : request.url()}: ${error.flat().join(" ")}`,
        );
      }
      this.#pending--;
    });
  }

  static async open(address: string): Promise<Screen> {
    const browser = await chromium.launch({
      executablePath: findChromium(),
      args: ["--disable-gpu", "--disable-quic"],
    });
    return new Screen(
      browser,
      await browser.newPage({ viewport: { width: 1360, height: 800 }, locale: "en-US" }),
      address,
    );
  }

  /** The dialog on top, or else the open tab. */
  get here() {
    return this.page.locator("#tabcontent > .tab-pane.active, .modal.in").last();
  }

  /** Waits until the client has stopped calling the server and moving its dialogs. */
  async idle(): Promise<void> {
    for (let calm = 0; calm < 4;) {
      await this.page.waitForTimeout(60);
      const isMoving = await this.page.evaluate(() =>
        document.getAnimations().some((each) => each instanceof CSSTransition)
      );
      calm = this.#pending > 0 || isMoving ? 0 : calm + 1;
    }
  }

  async takeProblems(): Promise<string[]> {
    await this.idle();
    return this.#problems.splice(0);
  }

  async click(locator): Promise<void> {
    await locator.filter({ visible: true }).first().click();
    await this.idle();
  }

  async logIn(login = "admin", password = PASSWORD): Promise<void> {
    await this.page.goto(this.address);
    await this.page.fill("#login", login);
    await this.idle();
    await this.page.keyboard.press("Enter");
    await this.page.locator(".modal.in input[type=password]").fill(password);
    await this.page.keyboard.press("Enter");
    await this.page.locator("#menu tbody tr").first().waitFor();
    await this.idle();
  }

  async userMenu(item: string): Promise<void> {
    await this.click(this.page.locator("#user-preferences > a"));
    await this.click(this.page.locator("#user-preferences a", { hasText: item }));
  }

  /** Opens an entry of the menu by its path, unfolding what is folded. */
  async menu(...path: string[]): Promise<void> {
    const rows = this.page.locator("#menu tbody tr:visible");
    let at = -1;
    for (const [depth, name] of path.entries()) {
      at = (await rows.allInnerTexts()).findIndex((text, index) =>
        index > at && text.trim() === name
      );
      if (at < 0) throw new Error(`The menu has no ${path.join(" / ")}.`);
      const isUnfolded = depth < path.length - 1 &&
        await this.#indent(rows.nth(at + 1)) > await this.#indent(rows.nth(at));
      if (!isUnfolded) await this.click(rows.nth(at).getByText(name, { exact: true }));
    }
  }

  async #indent(row): Promise<number> {
    return await row.count() ? (await row.locator(".column-char").first().boundingBox()).x : 0;
  }

  tool(id: string): Promise<void> {
    return this.click(this.here.locator(`.toolbar button#${id}`));
  }

  /** Attaches a text file to the open record, and leaves the list of attachments open. */
  async attach(name: string, text: string): Promise<void> {
    await this.tool("attach");
    await this.here.locator(".toolbar input[type=file]")
      .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
    await this.idle();
  }

  /** Picks an item of a toolbar menu: `action`, `relate`, `print`, or the tab's own. */
  async choose(menu: string, item: string): Promise<void> {
    await (menu === "tab"
      ? this.click(this.here.locator(".toolbar a.dropdown-toggle"))
      : this.tool(menu));
    await this.click(this.here.locator(".toolbar .dropdown-menu a", { hasText: item }));
  }

  press(label: string): Promise<void> {
    return this.click(this.here.getByRole("button", { name: label, exact: true }));
  }

  field(name: string) {
    return this.here.locator(`:is(input, textarea, select)[name="${name}"]:visible`).first();
  }

  async fill(values: Record<string, string>): Promise<void> {
    for (const [name, text] of Object.entries(values)) {
      await this.field(name).click();
      await this.field(name).fill(text);
      await this.page.keyboard.press("Tab");
      await this.idle();
    }
  }

  /** Types in a relation, and takes the suggestion that shows. */
  async pick(input, text: string): Promise<void> {
    await (typeof input === "string" ? this.field(input) : input).pressSequentially(text);
    await this.click(this.here.locator(".dropdown-menu a", { hasText: text }));
  }

  row(text: string) {
    return this.here.locator("table.tree tbody tr:visible", { hasText: text }).first();
  }

  async rows(): Promise<string[]> {
    return (await this.here.locator("table.tree tbody tr:visible").allInnerTexts()).map((text) =>
      text.replace(/\s+/g, " ").trim()
    );
  }

  async select(...texts: string[]): Promise<void> {
    for (const text of texts) await this.row(text).locator("input[type=checkbox]").first().check();
    await this.idle();
  }

  async openRow(text: string): Promise<void> {
    await this.row(text).locator("td:visible").nth(2).dblclick();
    await this.idle();
  }

  async search(text: string): Promise<void> {
    await this.here.locator(".filter-box input:visible").first().fill(text);
    await this.page.keyboard.press("Enter");
    await this.idle();
  }

  /** Closes all tabs but the first ones, whatever is unsaved in them. */
  async closeTabs(kept = 0): Promise<void> {
    await this.page.evaluate(
      `globalThis.Sao?.Tab.tabs.slice(${kept}).forEach((tab) => { tab.modified_save = () => jQuery.when(); tab.close(); })`,
    );
  }

  /** Makes test steps that start with no tab open, and that fail on any problem left untaken. */
  steps(t) {
    return (title: string, run) =>
      t.step(title, async () => {
        await this.closeTabs();
        await this.idle();
        try {
          await run();
        } catch (error) {
          await this.shoot(`failed ${title}`);
          throw new Error((await this.takeProblems()).join("\n") || title, { cause: error });
        }
        assert.deepEqual(await this.takeProblems(), []);
      });
  }

  /** Saves a picture, if SCREENSHOTS names a folder. */
  async shoot(name: string): Promise<void> {
    const folder = Deno.env.get("SCREENSHOTS");
    if (folder) {
      await this.page.screenshot({
        path: join(folder, `${name.replace(/\W+/g, "-").toLowerCase()}.png`),
      });
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.browser.close();
  }
}
