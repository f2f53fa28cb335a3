// The Worker on Cloudflare's own runtime, from which it can reach only this machine's loopback.
import { builtinModules } from "node:module";
import { join } from "node:path";
import { build, stop } from "../tools/esbuild.ts";
import { workerd } from "../tools/workerd.ts";
import { Client } from "./client.ts";
import { program, ROOT, Server } from "./process.ts";

const PROGRAM = workerd.default;
const FOLDER = join(ROOT, "packaging/cloudflare");
const WRANGLER = JSON.parse(Deno.readTextFileSync(join(FOLDER, "wrangler.json")));

/** Fires the cron trigger, and answers with its outcome. */
const CLOCK = `export default {
  fetch: async (_, { WORKER }) => new Response((await WORKER.scheduled({ cron: "* * * * *" })).outcome),
};`;

/** With esbuild, as wrangler.json tells Wrangler to. The entry must have been built. */
function workerBundle(): Promise<string> {
  return build({
    entryPoints: [join(FOLDER, WRANGLER.main)],
    bundle: true,
    write: false,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:*", "node:*", ...builtinModules],
    define: WRANGLER.define,
    minify: WRANGLER.minify,
    keepNames: WRANGLER.keep_names,
  }).then(({ outputFiles }) => outputFiles[0].text).finally(stop);
}

function configOf(variables, hyperdrive?: string): string {
  const quoted = JSON.stringify;
  const bindings = Object.entries(variables)
    .map(([name, value]) => `(name = "${name}", json = ${quoted(quoted(value))})`);
  const { host, username, pathname } = new URL(hyperdrive ?? "postgres://127.0.0.1");
  if (hyperdrive) {
    bindings.push(`(name = "HYPERDRIVE", hyperdrive = (designator = "database", scheme = "postgres",
      database = "${pathname.slice(1)}", user = "${username}", password = "unused"))`);
  }
  const date = `compatibilityDate = "${WRANGLER.compatibility_date}"`;
  return `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "worker", worker = (${date}, bindings = [${bindings}],
      modules = [(name = "worker.js", esModule = embed "worker.js")])),
    (name = "clock", worker = (${date}, compatibilityFlags = ["service_binding_extra_handlers"],
      bindings = [(name = "WORKER", service = "worker")],
      modules = [(name = "clock.js", esModule = ${quoted(CLOCK)})])),
    ${hyperdrive ? `(name = "database", external = (address = "${host}", tcp = ())),` : ""}
    (name = "internet", network = (allow = ["127.0.0.1/32"])),
  ],
  sockets = [
    (name = "worker", address = "127.0.0.1:0", http = (), service = "worker"),
    (name = "clock", address = "127.0.0.1:0", http = (), service = "clock"),
  ],
);`;
}

class Workerd extends Server {
  async addressOf(socket: string): Promise<string> {
    const [, port] = await this.printed(new RegExp(`"socket":"${socket}".*?"port":(\\d+)`));
    return `http://127.0.0.1:${port}`;
  }

  /** Fires the cron trigger, and gives "ok" or "exception". */
  async tick(): Promise<string> {
    return await (await fetch(await this.addressOf("clock"))).text();
  }
}

/** `hyperdrive` is the database to which the binding HYPERDRIVE leads. workerd only relays to it. */
export async function cloudflareWorker(variables, hyperdrive?: string): Promise<Workerd> {
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(join(folder, "worker.js"), await workerBundle());
    await Deno.writeTextFile(join(folder, "config.capnp"), configOf(variables, hyperdrive));
    // Only the clock is experimental.
    const args = ["serve", "--experimental", "--control-fd=1", "config.capnp"];
    const server = new Workerd(program(PROGRAM, args, {}, folder).spawn());
    server.visitor = new Client(await server.addressOf("worker"));
    return server;
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
