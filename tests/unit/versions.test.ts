import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/process.ts";
import { same } from "../support/same.ts";

const read = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));

function npmVersions(config) {
  return Object.fromEntries(
    Object.values(read(config).imports)
      .map((specifier) => /^npm:(.+)@([^@/]+)/.exec(specifier)?.slice(1))
      .filter(Boolean),
  );
}

// Only the package needs Node's types: in this checkout, Deno brings its own.
const { "@types/node": _nodeTypes, ...dependencies } = read("package.json").dependencies;
const ours = npmVersions("deno.json");

for (
  const [file, versions] of [
    ["package.json", dependencies],
    ["the Supabase function", npmVersions("supabase/functions/littoral/deno.json")],
  ]
) {
  Deno.test(`${file} takes the versions of deno.json`, () => {
    const names = Object.keys(versions);
    assert(names.includes("hono"));
    same(versions, Object.fromEntries(names.map((name) => [name, ours[name]])));
  });
}

Deno.test("package.json has every package that the product imports", () => {
  const sources = ["lib", "routes", "modules"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => readFileSync(join(ROOT, folder, name), "utf8"))
  ).join("\n");
  const imported = Object.keys(ours).filter((name) =>
    new RegExp(`(from |import\\()"${name}["/]`).test(sources)
  );
  same(Object.keys(dependencies).sort(), imported.sort());
});

Deno.test("a start fetches only the product's packages, none of which has a build script", () => {
  const { specifiers, npm } = read("deno.lock");
  const named = Object.keys(specifiers).map((specifier) => /^npm:(.+)@/.exec(specifier)[1]);
  same(named.filter((name) => !name.startsWith("@types/") && !dependencies[name]), []);
  same(Object.keys(npm).filter((name) => npm[name].scripts), []);
});
