import { mcp } from "littoral/mcp";
import { createApp, serve } from "littoral/server";
import { webClient } from "littoral/web-client";
import { modules } from "./modules/mod.ts";

const app = createApp({ modules, routes: [mcp, webClient] });

// With arguments it runs a command, such as `migrate`, and exits.
if (Deno.args.length) {
  // By a computed name, or Deno would read the commands' files at each start.
  const cli: typeof import("littoral/cli") = await import(import.meta.resolve("littoral/cli"));
  await cli.runCommand(app, Deno.args);
}

// Where a host has no Deno.cron, call POST /cron/run, or run the command `worker`.
Deno.cron("drain the queue", "* * * * *", async () => void await app.drain());

await serve(app);
Deno.exit();
