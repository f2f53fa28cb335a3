import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { readSettings } from "../../lib/host/settings.ts";
import { EDGE_LIMITS } from "../../lib/host/edge-limits.ts";
import { LIMITS } from "../../lib/values/limits.ts";
import { ROOT } from "../support/process.ts";
import { same } from "../support/same.ts";

function read(path: string): string {
  return readFileSync(join(ROOT, path), "utf8");
}

function urlOf(path: string): string {
  return pathToFileURL(join(ROOT, path)).href;
}

async function deno(...args: string[]): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT })
    .output();
  assert(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

function proseOf(path: string): string {
  return read(path).replace(/^ *```.*?^ *```$/gms, "");
}

function anchorsOf(path: string): string[] {
  return [...proseOf(path).matchAll(/^#+ (.+)$/gm)]
    .map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

Deno.test("every relative link leads to a file, and to a heading if it names one", () => {
  const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
  const broken = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...proseOf(page).replace(/`[^`]*`/g, "").matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || anchor && !anchorsOf(target).includes(anchor);
      })
      .map(([link]) => `${page}: ${link.slice(2, -1)}`)
  );
  same(broken, []);
});

Deno.test("settings.md names every setting, command and limit", async () => {
  const page = read("docs/settings.md");
  const settings = new Set<string>();
  // Some are read only when there is an issuer.
  readSettings(
    new Proxy({ AUTH_ISSUER: "https://example.com" }, {
      get: (given, name: string) => (settings.add(name), given[name]),
    }),
  );
  same([...settings].filter((name) => !page.includes(`\`${name}\``)), []);

  const help = await deno("run", "-A", "main.ts", "cli");
  const commands = [...help.matchAll(/^ {2}([\w-]+)/gm)].map(([, name]) => name);
  assert(commands.includes("migrate"));
  same(commands.filter((name) => !new RegExp(`^\\|.*\`${name}[ \`]`, "m").test(page)), []);

  const unstated = (limits, tables) =>
    limits.filter(([name, value]) => {
      const [, number, unit] =
        new RegExp(`^\\| ${name} +\\| ([\\d,]+) ?(\\w*)`, "m").exec(tables) ??
          [];
      return Number(number?.replaceAll(",", "")) * ({ KiB: 2 ** 10, MiB: 2 ** 20 }[unit] ?? 1) !==
        value;
    });
  const usual = Object.entries(LIMITS).filter(([, value]) => value < Infinity);
  // It links to those of reports.
  same(unstated(usual, page + read("docs/reports.md")), []);
  same(unstated(EDGE_LIMITS, read("docs/edge-limits.md")), []);
});

function entryPoints(): string[] {
  const modules = readdirSync(join(ROOT, "modules"))
    .filter((name) => existsSync(join(ROOT, "modules", name, "mod.ts")));
  return Object.values(JSON.parse(read("package.json")).exports)
    .flatMap((entry) => entry.default ?? [])
    .map((built) => built.replace("./dist/", "").replace(/\.js$/, ".ts"))
    .flatMap((path) => path.includes("*") ? modules.map((name) => path.replace("*", name)) : path);
}

/** What lib/mod.ts exports as `* as name`, whose members `deno doc` does not list there. */
function namespaces(): string[] {
  return [...read("lib/mod.ts").matchAll(/^export \* as \w+ from "(.+)"/gm)]
    .map(([, path]) => join("lib", path));
}

Deno.test("every public export has a doc comment", async () => {
  const paths = [...entryPoints(), ...namespaces()];
  const { nodes } = JSON.parse(await deno("doc", "--json", ...paths));
  // A reference is an export that another of the paths lists in full.
  const isBare = ({ declarations }): boolean =>
    declarations.some(({ declarationKind }) => declarationKind === "export") &&
    !declarations.some(({ kind, jsDoc }) =>
      ["namespace", "reference"].includes(kind) || jsDoc?.doc
    );
  assert(nodes[urlOf("lib/mod.ts")].symbols.length > 50);
  same(
    paths.flatMap((path) =>
      nodes[urlOf(path)].symbols.filter(isBare).map(({ name }) => `${path}: ${name}`)
    ),
    [],
  );
});
