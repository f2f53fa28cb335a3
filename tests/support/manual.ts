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

/** The pages that go on with another's program. */
const SEQUELS = { models: ["records", "workflows"] };

/** All but the code becomes empty lines, so that the compiler's line numbers are the first page's. */
export function manualPrograms(): [name: string, code: string][] {
  const codeOf = (page) =>
    readFileSync(join(ROOT, `docs/${page}.md`), "utf8").split(/^```ts$(.*?)^```$/ms)
      .map((part, at) => at % 2 ? part : part.replace(/[^\n]/g, "")).join("");
  return PROGRAMS.map((name) => [name, [name, ...SEQUELS[name] ?? []].map(codeOf).join("")]);
}
