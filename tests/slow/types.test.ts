// Each run of the compiler takes many seconds, most of them for the framework's own types.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { manualPrograms } from "../support/manual.ts";
import { ROOT, run } from "../support/process.ts";

const compile = (...paths) => run(Deno.execPath(), ["check", "--config=deno.json", ...paths]);

Deno.test("slips in a module do not compile", async () => {
  // Each example is a program of its own, so that it sees only the modules that it imports.
  for (const name of readdirSync(join(ROOT, "tests/types"))) await compile(`tests/types/${name}`);
});

Deno.test("the manual's examples compile", async () => {
  using folder = new Folder();
  const files = manualPrograms().map(([name, program]) => {
    assert.match(program, /from "littoral/, name);
    return folder.write(`${name}.ts`, program).href;
  });
  await compile(...files);
});

const releases = readdirSync(join(ROOT, "tests/releases"), { withFileTypes: true });
for (const { name } of releases.filter((entry) => entry.isDirectory())) {
  Deno.test(`programs written against release ${name} compile`, async () => {
    await compile(`tests/releases/${name}/app`, `tests/releases/${name}/manual`);
  });
}
