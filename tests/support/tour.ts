import assert from "node:assert/strict";
import type { Screen } from "./screen.ts";

/** What every model has is opened on these only. */
const SAMPLES = ["party.party", "invoice.invoice", "res.user"];
const IN_TAB_MENU = ["logs", "revision", "note", "email", "export", "import"];

/** A wizard may turn down the record that the tour happens to offer it. */
const REFUSAL = /^wizard\.\S+\.execute: User(Error|Warning) /;

/** Opens entries of the menu and all that their toolbars offer, and notes what goes wrong. */
export class Tour {
  readonly problems: string[] = [];
  /** The kinds of toolbar item that it has opened. */
  readonly opened = new Set<string>();
  readonly #done = new Set<string>();

  constructor(private readonly screen: Screen, private readonly user: string) {}

  async visit(path: string[]): Promise<void> {
    const { screen } = this;
    const title = path.join(" / ");
    await this.#attempt(title, 0, async () => {
      await screen.menu(...path);
      await screen.shoot(`${this.user} ${title}`);
      if (await this.#dialogs.count()) return;
      assert(await this.#tab("true"), "Nothing has opened.");
      if (!await this.#reachForm()) return;
      await screen.shoot(`${this.user} ${title} form`);
      const model = await this.#tab("tab.screen.model_name");
      if (!this.#isFirst(model)) return;
      const pages = await screen.here.locator(".form-notebook .nav-tabs a").all();
      for (const page of pages.slice(1)) if (await page.isVisible()) await screen.click(page);
      assert(await screen.here.locator(".form :is(input, textarea, select):visible").count() > 0);
      if (await this.#tab("tab.screen.current_record.id") < 0) return;
      for (const menu of ["action", "relate", "print"]) await this.#openItems(title, model, menu);
      if (SAMPLES.includes(model)) await this.#openCommonItems(title);
    });
  }

  /** Goes from a list to its first record, or to a new one. Boards and graphs have no form. */
  async #reachForm(): Promise<boolean> {
    const { screen } = this;
    const type = await this.#tab("tab.screen?.current_view.view_type");
    if (type !== "tree") return type === "form";
    if (await this.#tab("tab.screen.number_of_views") < 2) return false;
    if (await this.#tab("tab.screen.group.length")) {
      await screen.row("").locator("input[type=checkbox]").first().check();
      await screen.tool("switch_");
    } else if (await screen.here.locator(".toolbar button#new_").isEnabled()) {
      await screen.tool("new_");
    }
    return await this.#tab("tab.screen.current_view.view_type") === "form";
  }

  async #openItems(title: string, model: string, menu: string): Promise<void> {
    const { screen } = this;
    // The form's own buttons are listed there too, but they change the record.
    const items = screen.here.locator(`.toolbar [aria-labelledby=${menu}] li:not([class]) a`);
    for (const [at, name] of (await items.allTextContents()).entries()) {
      if (name === "E-mails" && !SAMPLES.includes(model)) continue;
      await this.#openItem(`${title} ${name}`, menu, async () => {
        await screen.here.locator(`.toolbar button#${menu}`).click();
        await screen.click(items.nth(at));
      });
    }
  }

  async #openCommonItems(title: string): Promise<void> {
    const { screen } = this;
    for (const id of IN_TAB_MENU) {
      const item = screen.here.locator(`.toolbar li:not(.disabled) > a#${id}`);
      if (!await item.count()) continue;
      await this.#openItem(`${title} ${id}`, id, async () => {
        await screen.here.locator(".toolbar a.dropdown-toggle").click();
        await screen.click(item);
        await this.#dialogs.first().waitFor();
      });
    }
    for (const item of ["Manage", "Preview"]) {
      await this.#openItem(`${title} ${item}`, "attach", () => screen.choose("attach", item));
    }
    if (await screen.here.locator(".toolbar button#chat").count()) {
      await this.#openItem(`${title} chat`, "chat", () => screen.tool("chat"));
    }
  }

  #openItem(title: string, kind: string, open): Promise<void> {
    return this.#attempt(title, 1, async () => {
      await open();
      this.opened.add(kind);
      await this.screen.shoot(`${this.user} ${title}`);
    });
  }

  /** Runs a part of the tour, and then closes its dialogs and all but the first tabs. */
  async #attempt(title: string, tabsKept: number, run): Promise<void> {
    const { screen } = this;
    const thrown = [];
    try {
      await run();
      while (await this.#dialogs.count()) {
        await screen.click(
          screen.here.getByRole("button", { name: /^(Cancel|Close|No)$/i })
            .or(screen.here.locator(".modal-footer:not(:has(button + button)) button")),
        );
      }
    } catch (error) {
      thrown.push(error.message);
      await screen.shoot(`failed ${this.user} ${title}`);
    }
    await screen.closeTabs(tabsKept);
    const problems = (await screen.takeProblems()).filter((problem) => !REFUSAL.test(problem));
    this.problems.push(...[...problems, ...thrown].map((problem) => `${title}: ${problem}`));
    // A dialog that stays would fail all the rest, and slowly.
    assert(!await this.#dialogs.count(), `${title}: a dialog stays open.`);
  }

  get #dialogs() {
    return this.screen.page.locator(".modal.in");
  }

  #tab(expression: string) {
    return this.screen.page.evaluate(`(tab => tab && ${expression})(Sao.Tab.tabs.get_current())`);
  }

  #isFirst(model: string): boolean {
    return !this.#done.has(model) && Boolean(this.#done.add(model));
  }
}
