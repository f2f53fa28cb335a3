// Builds dist/, which is what the package holds. npm runs this as `prepare`.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { assembleTemplate } from "./assemble-template.mjs";
import { compile } from "./compile.mjs";

const root = join(dirname(fileURLToPath(import.meta.url)), "../..");
const dist = join(root, "dist");
const config = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));

rmSync(dist, { recursive: true, force: true });
compile(root, dist, config.imports);
// The command `deploy` runs the schedule's script.
cpSync(join(root, "supabase/migrations"), join(dist, "supabase/migrations"), { recursive: true });
assembleTemplate(root, join(dist, "template"), config);
