// All that a program can depend on by name, one line for each.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createApp } from "littoral/server";
import { webClient } from "littoral/web-client";
import { readSettings } from "../../lib/host/settings.ts";
import { cli, ROOT, run } from "../support/process.ts";
import type { Site } from "../support/site.ts";

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));

export async function surfaceOf(site: Site): Promise<string[]> {
  const parts = [exported(), commands(), settings(), routes(), served(site)];
  return [...new Set((await Promise.all(parts)).flat())].sort();
}

function entryPoints(): [name: string, path: string][] {
  const modules = readdirSync(join(ROOT, "modules")).filter((name) => !name.endsWith(".ts"));
  return Object.entries(readJson("package.json").exports).flatMap(([name, entry]) => {
    const path = entry.default?.replace("./dist/", "").replace(/\.js$/, ".ts");
    if (!path?.includes("*")) return path ? [[name, path]] : [];
    return modules.map((module) => [name, path].map((text) => text.replace("*", module)));
  });
}

async function exported(): Promise<string[]> {
  const each = entryPoints().map(async ([name, path]) => {
    const { nodes } = JSON.parse(await run(Deno.execPath(), ["doc", "--json", path]));
    const values = Object.entries(await import(join(ROOT, path)))
      .flatMap(([key, value]) =>
        value?.[Symbol.toStringTag] === "Module"
          ? Object.keys(value).map((member) => `${key}.${member}`)
          : key
      );
    const types = Object.values(nodes)[0].symbols.flatMap(namesOf);
    return [...values, ...types].map((symbol) => `export ${join("littoral", name)} ${symbol}`);
  });
  return (await Promise.all(each)).flat();
}

function namesOf({ name, declarations }): string[] {
  const own = declarations.filter(({ declarationKind }) => declarationKind === "export");
  const members = own.flatMap(({ def }) => [def?.methods ?? [], def?.properties ?? []].flat())
    .filter((member) => /^\w+$/.test(member.name) && member.accessibility !== "private");
  return own.length ? [name, ...members.map((member) => `${name}.${member.name}`)] : [];
}

async function commands(): Promise<string[]> {
  const named = async (args, pattern) =>
    [...(await cli(args, {})).out.matchAll(pattern)].map(([, name]) => name);
  const lines = Object.keys(readJson("deno.json").tasks).map((name) => `task ${name}`);
  for (const command of await named(["cli"], /^ {2}([\w-]+)/gm)) {
    const flags = await named([command, "--help"], /^ {2}(--[\w-]+)/gm);
    lines.push(`command ${command}`, ...flags.map((flag) => `command ${command} ${flag}`));
  }
  return lines;
}

function settings(): string[] {
  const lines = [];
  // Some are read only when there is an issuer.
  readSettings(
    new Proxy({ AUTH_ISSUER: "https://example.com" }, {
      get: (given, name: string) => (lines.push(`setting ${name}`), given[name]),
    }),
  );
  return lines;
}

async function routes(): Promise<string[]> {
  let lines;
  const list = ({ routes }) => lines = routes.map(({ method, path }) => `route ${method} ${path}`);
  const app = createApp({ modules: [], variables: {}, routes: [webClient, list] });
  await (await app.fetch(new Request("http://littoral.test/none"))).body?.cancel();
  return lines;
}

/** The models, with their fields and methods, and the ids that other modules can name. */
async function served({ admin }: Site): Promise<string[]> {
  const methods = Map.groupBy(
    await admin.call("system.listMethods"),
    (method) => method.replace(/\.\w+$/, ""),
  );
  const lines = [...methods].map(([owner, all]) =>
    `methods ${owner}: ${all.map((method) => method.slice(owner.length + 1)).sort().join(" ")}`
  );
  for (const { name } of await admin.model("ir.model").search_read([], 0, null, null, ["name"])) {
    const fields = Object.values(await admin.model(name).fields_get());
    lines.push(`fields ${name}: ${fields.map((field) => field.name).sort().join(" ")}`);
  }
  const ids = await admin.model("ir.model.data").search_read([], 0, null, null, [
    "module",
    "fs_id",
  ]);
  for (const [module, own] of Map.groupBy(ids, ({ module }) => module)) {
    lines.push(`ids ${module}: ${own.map(({ fs_id }) => fs_id).sort().join(" ")}`);
  }
  return lines;
}

/** The same with one name a line, where a line lists several after its colon. */
export function itemized(lines: string[]): string[] {
  return lines.flatMap((line) => {
    const [subject, names] = line.split(": ");
    return names ? names.split(" ").map((name) => `${subject} ${name}`) : line;
  });
}
