import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./process.ts";

/** The pages whose TypeScript blocks, read in order, make one program. */
const PROGRAMS = [
  "models",
  "computed",
  "scopes",
  "base-modules",
  "domains",
  "pyson",
  "forms",
  "wizards",
  "queue",
  "mail",
  "languages",
  "access",
  "history",
  "upgrades",
  "web-client",
  "http-api",
  "mcp",
  "client",
  "testing",
];

/** All but the code becomes empty lines, so that the compiler's line numbers are the page's. */
export function manualPrograms(): [name: string, code: string][] {
  return PROGRAMS.map((name) => [
    name,
    readFileSync(join(ROOT, `docs/${name}.md`), "utf8").split(/^```ts$(.*?)^```$/ms)
      .map((part, at) => at % 2 ? part : part.replace(/[^\n]/g, "")).join(""),
  ]);
}
