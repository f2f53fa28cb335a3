// Layouts as Poppler reads them. It needs `pdftotext`, and `fc-match` to find a font.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { access, defineModel, defineModule, fields, reportAction } from "littoral";
import { pdfLayout } from "littoral/pdf";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { png } from "../support/documents.ts";
import { ALL } from "../support/firms.ts";
import { Folder } from "../support/folder.ts";
import { pagesOf } from "../support/pdf.ts";
import { ROOT, run } from "../support/process.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

let content;
let fontLoads = 0;

const Sheet = defineModel("paper.sheet", {
  string: "Sheet",
  fields: { name: fields.char("Name") },
});
const paper = defineModule({
  name: "paper",
  depends: [res],
  models: [Sheet],
  reports: [pdfLayout("paper.sheet", () => ({
    title: "Sheet",
    content,
    footer: (page, pages) => `${page}/${pages}`,
  }))],
  fonts: [{
    async regular() {
      fontLoads++;
      return readFileSync(await run("fc-match", ["--format=%{file}", "DejaVu Sans"]));
    },
  }],
  data: [access("paper.sheet", ALL), reportAction("paper.sheet", "report", { name: "Sheet" })],
});

suite("PDF layouts", [paper], async (test, site) => {
  const user = await site.admin.newUser();
  const ids = await user.model("paper.sheet").create([{ name: "One" }, { name: "Two" }]);
  const execute = (ids) => user.call("report.paper.sheet.execute", ids, {});
  async function print(block) {
    content = block;
    return await pagesOf((await execute([ids[0]]))[1]);
  }
  const table = (rows) => ({
    table: [{ heading: "What" }, { heading: "Price", align: "right", width: "auto" }],
    rows,
  });
  const words = (count) => Array.from({ length: count }, (_, at) => `w${at}`);

  test("a table runs over pages, each with its headings and its number", async () => {
    const pages = await print(table(words(100).map((word) => [word, "1"])));
    assert(pages.length > 2);
    pages.forEach((page, at) =>
      assert.match(page, new RegExp(`^What Price w.* ${at + 1}/${pages.length}$`))
    );
    same(pages.join(" ").match(/w\d+/g), words(100));
  });

  test("nothing is lost of a row or an unbroken stack that is taller than a page", async () => {
    const tall = words(150).join("\n");
    for (
      const block of [table([[tall, "1"]]), table([["a"], [tall]]), {
        stack: [tall],
        unbroken: true,
      }]
    ) same((await print(block)).join(" ").match(/w\d+/g), words(150));
  });

  test("a long word is broken, and pushes nothing off the page", async () => {
    const [page] = await print(table([["Z".repeat(500), "12.34"], ["", null]]));
    same([page.match(/Z/g).length, page.includes("12.34")], [500, true]);
  });

  test("Latin, Greek and Cyrillic need no other font, which loads for what they lack", async () => {
    const text = "Łódź Ærø Τιμολόγιο Счёт €";
    same([await print(text), fontLoads], [[`${text} 1/1`], 0]);
    same([await print("Հաշիվ and ☃"), fontLoads], [["Հաշիվ and ☃ 1/1"], 1]);
  });

  test("a character that no font has is a warning, and then a question mark", async () => {
    const { args } = await refused(print("one 請 two"), /請 \(U\+8ACB\)/, "UserWarning");
    await user.model("res.user.warning").make({ user: user.id, name: args[0] });
    same(await print("one 請 two"), ["one ? two 1/1"]);
  });

  test("a picture that cannot be drawn is refused in plain words", async () => {
    const draw = (picture) => print({ picture, fit: [50, 50] });
    const good = png(40, 40);
    await refused(draw(new TextEncoder().encode("GIF89a")), /PNG or a JPEG/);
    await refused(draw(good.with(17, 200)), /million pixels/);
    for (
      const damaged of [
        good.slice(0, 20),
        good.slice(0, -14),
        good.with(25, 6).fill(7, 41, 50),
        new Uint8Array([0xff, 0xd8, 0xff, 0xe0, 0, 99, 1]),
      ]
    ) await refused(draw(damaged), /damaged/);
    same(await draw(good), ["1/1"]);
  });

  test("several records come in a zip file, and an uploaded template wins", async () => {
    content = "Drawn";
    same((await execute(ids))[0], "zip");
    const actions = site.admin.model("ir.action.report");
    await actions.write(await actions.search([["report_name", "=", "paper.sheet"]]), {
      report_content: new TextEncoder().encode("<html><p>Uploaded ${record.name}</p></html>"),
    });
    const [extension, bytes] = await execute([ids[0]]);
    same([extension, new TextDecoder().decode(bytes).includes("Uploaded One")], ["html", true]);
  });
});

Deno.test("only an app that imports littoral/pdf has the library and its font", async () => {
  using folder = new Folder();
  async function hasLibrary(module: string) {
    const entry = folder.write(
      `${module}.ts`,
      ["routes/mod.ts", "lib/cli/mod.ts", `modules/${module}/mod.ts`]
        .map((path) => `import "${pathToFileURL(`${ROOT}/${path}`)}";`).join("\n"),
    );
    const info = await run(Deno.execPath(), ["info", "--json", "--config=deno.json", entry.href]);
    const { modules } = JSON.parse(info);
    same(modules.filter(({ error }) => error), []);
    return modules.some(({ specifier }) => /pdfmake/.test(specifier));
  }
  same([await hasLibrary("library_rent"), await hasLibrary("invoice")], [false, true]);
});
