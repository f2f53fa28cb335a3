import { createEdgeApp } from "littoral/edge";
import { mcp } from "littoral/mcp";
import { modules } from "../../../modules/mod.ts";

const app = createEdgeApp({ modules, basePath: "/littoral", routes: [mcp] });

// Supabase ignores the port.
Deno.serve(
  { port: app.settings.port, hostname: app.settings.host },
  (request) => app.fetch(request),
);
