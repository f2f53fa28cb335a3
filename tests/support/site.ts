import { mcp } from "littoral/mcp";
import { createApp } from "littoral/server";
import { migrateApplication } from "../../lib/cli/database.ts";
import { inDependencyOrder } from "../../lib/registry/registry.ts";
import { modules as bundled } from "../../modules/mod.ts";
import { Client } from "./client.ts";
import { direct, filledDatabase, newDatabase } from "./database.ts";
import { PASSWORD, setQuickPassword } from "./password.ts";

const BUNDLED = inDependencyOrder(bundled);

/** The settings that bear on what a database's first migration stores. */
const FIRST_SETTINGS = ["ADMIN_PASSWORD", "DEMO", "MODULES", "TIMEZONE"];

/** A new database with those of the modules, and of their dependencies, that are bundled. */
export function migratedDatabase(modules = bundled): Promise<string> {
  const wanted = inDependencyOrder(modules);
  const shared = BUNDLED.filter((module) => wanted.includes(module));
  return filledDatabase(shared.map(({ name }) => name).join(), async (url) => {
    await using site = new Site(url, shared);
    await site.migrate();
    await setQuickPassword(url, "admin");
    // Or one could fall due between now and the test that gets a copy.
    await site.sql("update littoral.ir_cron set next_call = next_call + interval '1 day'");
  });
}

/** The product in this process, on a database of its own. */
export class Site {
  readonly log = [];
  readonly app;
  readonly visitor: Client;
  admin: Client;

  constructor(readonly url: string, modules = bundled, variables = {}, options = {}) {
    this.app = createApp({
      routes: [mcp],
      ...options,
      modules,
      variables: {
        DATABASE_URL: url,
        ADMIN_PASSWORD: PASSWORD,
        DEBUG: Deno.env.get("DEBUG"),
        ...variables,
      },
      log: (line) => this.log.push(line),
    });
    this.visitor = new Client("http://littoral.test", this.app.fetch);
  }

  /** Migrates and logs in. It starts from a `migratedDatabase`, unless the settings rule that out. */
  static async open(modules = bundled, variables = {}, url?: string): Promise<Site> {
    const startsEmpty = FIRST_SETTINGS.some((name) => name in variables);
    const isReady = !url && !startsEmpty && modules.every((module) => BUNDLED.includes(module));
    url ??= startsEmpty ? await newDatabase() : await migratedDatabase(modules);
    const site = new Site(url, modules, variables);
    if (!isReady) await site.migrate();
    site.admin = await site.visitor.login();
    if (!startsEmpty) site.admin.databaseUrl = url;
    return site;
  }

  migrate(options = {}) {
    return migrateApplication(this.app, options);
  }

  /** A client's login, at this site. */
  serving(client: Client): Client {
    return client.at(this.visitor.base, this.app.fetch);
  }

  /** Runs module code as the administrator. */
  run(work) {
    return this.app.engine.run(
      { kind: "user", user: this.admin.id },
      () => ({ mode: "write", run: async (call) => await work(call.env) }),
    );
  }

  sql(text: string, ...values) {
    return direct(this.url, text, ...values);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.app.close();
  }
}

/** Tests that share one site. */
export function suite(
  name: string,
  modules,
  define: (test, site: Site) => unknown,
  variables = {},
): void {
  Deno.test(name, async (t) => {
    await using site = await Site.open(modules, variables);
    const steps = [];
    await define((title, run) => steps.push([title, run]), site);
    for (const [title, run] of steps) await t.step(title, async () => void await run());
  });
}
