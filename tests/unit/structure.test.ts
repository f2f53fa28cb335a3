import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { inDependencyOrder } from "../../lib/registry/registry.ts";
import { modules } from "../../modules/mod.ts";
import { ROOT } from "../support/process.ts";
import { same } from "../support/same.ts";

/** The folders of `lib`. Each may import only from itself and from those before it. */
const FLOORS = `
  values wire pyson expression db
  typing fields declarations registry
  access domain call
  orm/rows orm/read orm/drafts orm/locks orm/validate orm/write orm
  view form wizard queue report/template report mail pdf web-client
  exchange/spelling exchange exchange/import exchange/sheet exchange/csv
  exchange/workbook exchange/file
  engine system rpc rest rest/openapi mcp
  migrate/journal migrate/schema migrate/data migrate/xml migrate/locale migrate translate backup
  host deploy console cli client testing
  .`.trim().split(/\s+/).map((name) => join("lib", name));

function sources(folder: string) {
  return readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => name.endsWith(".ts"))
    .map((name) => {
      const path = join(folder, name);
      const text = readFileSync(join(ROOT, path), "utf8");
      const specifiers = [
        ...text.matchAll(/^(?:import|export|\}).*? from "([^"]+)";$|import\("([^"]+)"\)/gm),
      ].map((match) => match[1] ?? match[2]);
      return {
        path,
        text,
        imports: specifiers.map((to) =>
          to.startsWith(".") ? normalize(join(dirname(path), to)) : to
        ),
      };
    });
}

function offences(folder: string, isAllowed: (from: string, to: string) => boolean): string[] {
  const all = sources(folder).flatMap(({ path, imports }) => imports.map((to) => [path, to]));
  assert(all.length > 20);
  return all.filter(([from, to]) => !isAllowed(from, to)).map((pair) => pair.join(" -> "));
}

Deno.test("imports in lib point one way", () => {
  const layerOf = (path) => FLOORS.indexOf(dirname(path));
  same(
    offences("lib", (from, to) => {
      if (to === "postgres") return from.startsWith("lib/db/");
      // The console offers the public names, as a module has them.
      if (to === "lib/mod.ts") return from === "lib/cli/console-command.ts";
      if (to.startsWith("lib/")) return layerOf(to) >= 0 && layerOf(to) <= layerOf(from);
      return !/^(routes|modules|tests|littoral)/.test(to);
    }),
    [],
  );
});

Deno.test("the architecture page lists the floors in their order", () => {
  const page = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
  const table = page.slice(page.indexOf("| Folder")).split("\n\n")[0];
  const listed = table.split("\n").flatMap((row) =>
    row.split("|")[1].match(/(?<=`)[\w/-]+(?=`)/g) ?? []
  );
  same([...listed, "."].map((name) => join("lib", name)), FLOORS);
});

/** The one file that imports each package of data. */
const PACKAGES = {
  "iso-3166": "modules/country/iso.ts",
  "currency-codes": "modules/currency/iso.ts",
  "stdnum": "modules/party/identifier-types.ts",
  "libphonenumber-js/max": "modules/party/phone.ts",
};

Deno.test("a module imports only littoral and the modules that it depends on", () => {
  const reach = new Map(
    inDependencyOrder(modules).map((
      module,
    ) => [module.name, inDependencyOrder([module]).map(({ name }) => name)]),
  );
  same(
    offences(
      "modules",
      (from, to) =>
        /^littoral(\/pdf)?$/.test(to) || PACKAGES[to] === from || from === "modules/mod.ts" ||
        /^modules\/(ir|res)\//.test(from) && to.startsWith("lib/system/") ||
        reach.get(from.split("/")[1]).includes(to.split("/")[1]),
    ),
    [],
  );
});

Deno.test("Temporal is always imported, since older hosts have none of their own", () => {
  const bare = ["lib", "routes", "modules"].flatMap(sources).filter(({ path, text }) =>
    /\bTemporal\.[A-Z]\w*\.\w+\(|(new|instanceof) Temporal\./.test(text) &&
    !/^import \{[^}]*\bTemporal\b/m.test(text) && path !== "lib/values/temporal.ts"
  );
  same(bare.map(({ path }) => path), []);
});

Deno.test("only lib/host knows of Deno", () => {
  const bound = ["lib", "routes", "modules"].flatMap(sources).filter(({ text }) =>
    /\bDeno\.[a-z]/.test(text)
  );
  same([...new Set(bound.map(({ path }) => dirname(path)))], ["lib/host"]);
});
