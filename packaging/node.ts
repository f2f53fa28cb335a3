// The same app as main.ts, on Node. `npm install` builds it as dist/packaging/node.js.
import process from "node:process";
import { mcp } from "littoral/mcp";
import { createApp, serve } from "littoral/server";
import { webClient } from "littoral/web-client";
import { modules } from "../modules/mod.ts";

const app = createApp({ modules, routes: [mcp, webClient] });

const args = process.argv.slice(2);
if (args.length) await (await import("littoral/cli")).runCommand(app, args);

await serve(app, { drains: true });
