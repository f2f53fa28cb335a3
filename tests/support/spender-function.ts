// The Supabase function, with a module that uses up as much CPU as it is told to.
import { createEdgeApp } from "../../routes/edge.ts";
import { modules } from "./spender.ts";

const app = createEdgeApp({ modules, basePath: "/littoral" });
Deno.serve({ port: 0, hostname: "127.0.0.1" }, (request) => app.fetch(request));
