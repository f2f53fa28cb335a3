// Which files hold a module's code.
import { readdir, readFile } from "node:fs/promises";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Module } from "../declarations/module.ts";
import { FRAMEWORK_MODULE } from "../registry/titles.ts";
import { SourceFile } from "./source-file.ts";

const FRAMEWORK = fileURLToPath(new URL("../..", import.meta.url));

/** These parts of the framework never run in a user's language. */
const SILENT = ["client", "migrate", "testing", "translate"].map((name) =>
  join(FRAMEWORK, "lib", name)
);

/** What these word from values is for the command line, or about a malformed call or expression. */
const TECHNICAL = [
  "lib/cli/",
  "lib/console/",
  "lib/exchange/csv/",
  "lib/exchange/sheet/",
  "lib/expression/",
  "lib/mcp/",
  "lib/rpc/procedure.ts",
  "lib/values/expect.ts",
  "lib/wire/",
  "routes/mcp/",
];

/** Whether the messages at a place in a module's sources are meant to stay English. */
export function staysEnglish({ name }: Module, place: string): boolean {
  return name === FRAMEWORK_MODULE && TECHNICAL.some((path) => place.startsWith(path));
}

const CODE = /\.m?[jt]s$/;
const NOT_PRODUCT = /^(\..*|node_modules|dist|tests?)$|[._](test|d)\.m?[jt]s$/;

/** The folder that a module's `locale` is in. */
function folderOf({ locale }: Module): string | undefined {
  return locale && dirname(resolve(fileURLToPath(locale)));
}

/** The code in a module's folder and below, apart from tests and from other modules. */
export async function sourcesOf(module: Module, modules: readonly Module[]): Promise<SourceFile[]> {
  const folder = folderOf(module)!;
  const skipped = [...SILENT, ...modules.flatMap((other) => folderOf(other) ?? [])];
  const read = async (root: string, base: string): Promise<SourceFile[]> =>
    await Promise.all(
      (await pathsIn(root, skipped)).map(async (path) =>
        new SourceFile(relative(base, path).replaceAll("\\", "/"), await readFile(path, "utf8"))
      ),
    );
  const framework = module.name === FRAMEWORK_MODULE ? ["lib", "routes"] : [];
  return (await Promise.all([
    read(folder, folder),
    ...framework.map((name) => read(join(FRAMEWORK, name), FRAMEWORK)),
  ])).flat();
}

async function pathsIn(folder: string, skipped: readonly string[]): Promise<string[]> {
  const paths = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (NOT_PRODUCT.test(entry.name) || skipped.includes(path)) continue;
    if (entry.isDirectory()) paths.push(...await pathsIn(path, skipped));
    else if (CODE.test(entry.name)) paths.push(path);
  }
  return paths.sort();
}
