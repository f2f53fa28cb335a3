// Where the browser's programs are installed. Each import has Deno install its package on first use,
// and hosts that bundle an app include it.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of Tryton's web client. */
export async function clientRoot(): Promise<string> {
  await import("tryton-sao/package.json", { with: { type: "json" } });
  return dirname(fileURLToPath(import.meta.resolve("tryton-sao/package.json")));
}

/** The folder of RapiDoc, which draws the API's reference. */
export async function viewerRoot(): Promise<string> {
  await import("rapidoc/integration.json", { with: { type: "json" } });
  return dirname(dirname(fileURLToPath(import.meta.resolve("rapidoc/integration.json"))));
}

/** The folder of a package that the web client depends on. */
export async function libraryRoot(name: string): Promise<string> {
  const { resolve } = createRequire(join(await clientRoot(), "package.json"));
  let entry;
  try {
    entry = resolve(`${name}/package.json`);
  } catch {
    // A package may hide its package.json from resolution.
    entry = resolve(name);
  }
  for (let folder = dirname(entry); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, "package.json")) && manifestOf(folder).name === name) return folder;
  }
  throw new Error(`The package ${name} has no package.json.`);
}

export function manifestOf(root: string): { name: string; version: string; license?: string } {
  return JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
}
