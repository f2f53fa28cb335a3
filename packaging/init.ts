// Writes the template into a folder, and says what to do next.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { packageSource } from "./package-source.ts";
import { vendor } from "./vendor.ts";

// Both as seen from dist/packaging.
const TEMPLATE = fileURLToPath(new URL("../template", import.meta.url));
const PACKAGE = resolve(TEMPLATE, "../..");

/** Makes an app in `folder`. Files that are there stay, but for the path of a tarball. */
export function init(folder: string): void {
  const files = readdirSync(TEMPLATE, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(TEMPLATE, name)).isFile())
    .sort();
  const differing = files.filter((name) => place(name, folder) === "differs");
  // Without one of its own, npm would install into a project further up.
  if (!isTaken(join(folder, "package.json"))) {
    create(join(folder, "package.json"), '{\n  "private": true,\n  "type": "module"\n}\n');
  }
  const source = vendor(packageSource(PACKAGE, folder), folder);
  if (differing.length) {
    console.log("\nYours were kept. Merge in what they lack from:");
    for (const name of differing) console.log(`  ${relative(".", join(TEMPLATE, name))}`);
  }
  console.log(`\nNext:\n  ${nextSteps(folder, source).join("\n  ")}`);
  console.log("\nThe tutorial is node_modules/littoral/docs/tutorial.md.");
}

function place(name: string, folder: string): "created" | "same" | "differs" {
  const text = readFileSync(join(TEMPLATE, name), "utf8");
  // npm leaves a .gitignore out of a package.
  const path = join(folder, name === "gitignore" ? ".gitignore" : name);
  // A new deno.json would hide a deno.jsonc.
  const present = (name === "deno.json" ? [path, `${path}c`] : [path]).find(isTaken);
  if (!present) {
    create(path, text);
    return "created";
  }
  console.log(`  kept     ${present}`);
  return existsSync(present) && readFileSync(present, "utf8") === text ? "same" : "differs";
}

// Also by a link that leads nowhere.
function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function create(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { flag: "wx" });
  console.log(`  created  ${path}`);
}

function nextSteps(folder: string, source: string): string[] {
  const deno = spawnSync("deno", ["--version"]).status === 0 ? "deno" : "npx -y deno";
  const isInstalled = existsSync(join(folder, "node_modules/littoral"));
  return [
    ...relative(".", folder) ? [`cd ${quoted(folder)}`] : [],
    ...isInstalled ? [] : [`npm install ${quoted(source)}`],
    `${deno} task test`,
    `${deno} task dev`,
  ];
}

function quoted(word: string): string {
  return /^[\w@+:./\\-]+$/.test(word) ? word : `"${word}"`;
}
