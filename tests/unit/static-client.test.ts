import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "../../lib/values/errors.ts";
import { writeSite } from "../../lib/web-client/folder.ts";
import { remoteAt } from "../../lib/web-client/remote.ts";
import { staticSite } from "../../lib/web-client/static-site.ts";
import { Folder } from "../support/folder.ts";
import { same } from "../support/same.ts";

Deno.test("a static client's server has a plain web address", () => {
  same(remoteAt("HTTPS://Example.test:443/v1/app/").api, "https://example.test/v1/app");
  const wrong = [
    "",
    "example.test",
    "localhost:8000",
    "javascript:secret",
    "postgres://me:secret@example.test",
    "https://me:secret@example.test",
    "https://secret@example.test",
    "https://example.test/?key=secret",
    "https://example.test/#secret",
    "https://example.test/a;script-src",
    "https://*.example.test",
  ];
  for (const address of wrong) {
    assert.throws(
      () => remoteAt(address),
      (error) => error instanceof SetupError && !error.message.includes("secret"),
      address,
    );
  }
  assert.throws(() => remoteAt("https://example.test", "Ireland"), /--region/);
});

Deno.test("a static client has its licences, and nothing that hosts leave out", async () => {
  const site = await staticSite(remoteAt("https://example.test"));
  assert.match(site.get("NOTICE.txt"), /GNU General Public License.*npm pack tryton-sao@8\./s);
  assert.match(site.get("licenses/tryton-sao.txt"), /Version 3/);
  const paths = [...site.keys()];
  const libraries = paths.flatMap((path) => /^libraries\/([^/]+)/.exec(path)?.[1] ?? []);
  assert(libraries.includes("jquery"));
  same([...libraries, "rapidoc"].filter((name) => !site.get(`licenses/${name}.txt`)), []);
  same(paths.filter((path) => /node_modules|^dist|\.(po|less|map)$/.test(path)), []);
});

Deno.test("a refresh replaces a static client's own files, and no others", async () => {
  using folder = new Folder();
  const at = (path) => join(folder.path, path);
  const files = (...paths) => new Map(paths.map((path) => [path, paths.join()]));
  await writeSite(at("site"), files("index.html", "old.js"));
  folder.write("site/CNAME", "mine");
  folder.write("index.html", "mine");
  folder.write("site/littoral-files.txt", "index.html\nold.js\n../index.html\n");
  await writeSite(at("site"), files("index.html"));
  same(readdirSync(at("site")).sort(), ["CNAME", "index.html", "littoral-files.txt"]);
  same(readFileSync(at("site/index.html"), "utf8"), "index.html");

  await assert.rejects(writeSite(folder.path, files("index.html")), /holds something else/);
  await assert.rejects(writeSite(at("index.html"), files("index.html")), /cannot be written/);
  same(readFileSync(at("index.html"), "utf8"), "mine");
  assert(!existsSync(at("littoral-files.txt")));
});
