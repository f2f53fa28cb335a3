import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import {
  Decimal,
  defineModule,
  defineWizard,
  extendReport,
  record,
  reportAction,
  StateReport,
  wizardAction,
} from "littoral";
import { fingerprintOf } from "../../lib/registry/fingerprint.ts";
import { Registry } from "../../lib/registry/registry.ts";
import { library } from "../../modules/library/mod.ts";
import { modules } from "../../modules/mod.ts";
import { refused } from "../support/client.ts";
import { lines, odt, paragraphs, rows, typed } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { day, shelf } from "../support/library.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site, suite } from "../support/site.ts";

const Print = defineWizard("test.print", {
  start: "print",
  states: { print: StateReport("library.book") },
});
Print.launch("print", async (wizard) => ({ records: await wizard.records("library.book") }));

let extended = 0;

const printing = defineModule({
  name: "printing",
  depends: modules,
  wizards: [Print],
  data: wizardAction(Print, "act_print", { name: "Print", on: ["library.book"] }),
  reports: [extendReport("library.book", "library.book", (books, _env, data) => {
    extended++;
    return {
      pages: books.reduce((sum, book) => sum + (book.page_count ?? 0), 0),
      authors: books.map((book) => book.author),
      shout: (text) => `${text}${data.mark ?? "!"}`,
    };
  })],
});

const execute = (client, name, ids, data = {}) => client.call(`report.${name}.execute`, ids, data);

/** Uploads a report on books, and answers with a way to print its paragraphs. */
async function upload(admin, texts, values = {}) {
  const { report_name = `test.${crypto.randomUUID()}` } = values;
  const action_id = await admin.model("ir.action.report").make({
    name: "Test",
    report_name,
    model: "library.book",
    report_content: odt(lines(...texts)),
    ...values,
  });
  const run = (client, ids, data) => execute(client, report_name, ids, { action_id, ...data });
  const print = async (...params) => paragraphs((await run(...params))[1]);
  return Object.assign(print, { id: action_id, run });
}

const perBook = (text) => ['{{for each="book in records"}}', text, "{{/for}}"];

suite("reports", [printing], (test, site) => {
  const { admin } = site;
  const books = admin.model("library.book");

  /** A user in a group of their own, and ways to hide things from them. */
  async function clerk() {
    const group = await admin.model("res.group").make({ name: "Clerks" });
    const hide = (model, ids) =>
      admin.model("ir.rule.group").make({
        name: "Hidden",
        model,
        global_p: false,
        groups: [["add", [group]]],
        rules: [["create", [{ domain: JSON.stringify([["id", "not in", ids]]) }]]],
      });
    return { group, hide, user: await admin.newUser([group]) };
  }

  async function whileShut(model, field, work) {
    const access = admin.model(field ? "ir.model.field.access" : "ir.model.access");
    const id = await access.make({ model, field, perm_read: false });
    await work().finally(() => access.delete([id]));
  }

  test("the bundled templates print books", async () => {
    const { books: ids, mark } = await shelf(admin, 2);
    const title = "=1+1 <b> & é";
    const renter = await admin.model("party.party").make({ name: "Ines" });
    await books.write([ids[1]], {
      title,
      renter,
      page_count: 7,
      publishing_date: day("2001-02-03"),
    });
    const user = await admin.newUser();

    const [extension, text, direct, name] = await execute(user, "library.book", [ids[1]]);
    same([extension, direct, name], ["odt", false, "Book-=1+1 b & é"]);
    for (const expected of [title, `Author ${mark}`, "Ines", "3 February 2001", `${mark}-1b`]) {
      assert(paragraphs(text).includes(expected), expected);
    }
    assert(paragraphs(text, "styles.xml").some((line) => line.startsWith("Printed by Clerk")));
    assert(!Object.keys(unzipSync(text)).some((path) => path.startsWith("Thumbnails")));

    const [kind, sheet, , listName] = await execute(user, "library.book.list", ids.toReversed());
    same([kind, listName], ["ods", "Book List"]);
    same(rows(sheet).slice(3, 5).map((row) => [row[0], row[5]]), [[title, "Ines"], [
      `${mark} book 0`,
      "",
    ]]);
    same(rows(sheet, typed)[3].slice(5, 9), ["string", "date 2001-02-03", "float 7", "float 2"]);
    await execute(user, "library.book", []);
  });

  test("clients find reports in the toolbar, the list of methods and wizards", async () => {
    const { print } = await books.view_toolbar_get();
    same(print.map(({ type, report_name }) => [type, report_name]), [
      ["ir.action.report", "library.book"],
      ["ir.action.report", "library.book.list"],
    ]);
    assert((await admin.send("system.listMethods")).includes("report.library.book.list.execute"));
    const { books: ids } = await shelf(admin);
    const { actions: [[action, data]] } =
      await (await admin.wizard("test.print", "library.book", ids))
        .step();
    const answer = await execute(admin, action.report_name, data.ids, {
      ...data,
      action_id: action.id,
    });
    same(answer[0], "odt");
  });

  test("a template sees Tryton's names, every kind of field, and what modules add", async () => {
    const { books: ids, author, exemplaries, mark } = await shelf(admin, 2);
    await admin.model("library.author").write([author], {
      gender: "woman",
      birth_date: day("1900-01-01"),
      death_date: day("1950-06-01"),
    });
    await admin.model("library.book.exemplary").write(exemplaries, {
      acquisition_price: new Decimal("0.10"),
    });
    await books.write(ids, { page_count: 5, cover: new Uint8Array(3) });
    const print = await upload(admin, [
      "{{len(records)}} {{objects[0] == record}} {{record.__name__}} {{data['word']}}",
      "{{user.name}} {{user.language}}{{record.create_uid.rec_name}}",
      "{{record.author.age}} {{record.author.gender_string}} {{record.edition_stopped}} {{record.cover}}",
      "{{sum(each.acquisition_price for book in records for each in book.exemplaries)}}",
      "{{pages}} {{authors[0].name}} {{shout(data.word)}}",
    ], { report_name: "library.book" });
    same(await print(await admin.newUser(), ids, { word: "Hi", mark: "?" }), [
      "2 True library.book Hi",
      "Clerk Administrator",
      "50 Woman False 3",
      "0.40",
      `10 Author ${mark} Hi?`,
    ]);
    await admin.model("ir.action.report").delete([print.id]);
  });

  test("with a document per record, several come in a zip file", async () => {
    const { books: ids, mark } = await shelf(admin, 2);
    await books.write([ids[0]], { page_count: 1 }, [ids[1]], { page_count: 2 });
    const print = await upload(admin, ["{{record.title}} {{pages}}"], {
      report_name: "library.book",
      single: true,
    });
    const [extension, bytes] = await print.run(admin, ids);
    same(extension, "zip");
    same(Object.entries(unzipSync(bytes)).map(([name, file]) => [name, ...paragraphs(file)]), [
      [`1-${mark} book 0.odt`, `${mark} book 0 1`],
      [`2-${mark} book 1.odt`, `${mark} book 1 2`],
    ]);
    await admin.model("ir.action.report").delete([print.id]);
  });

  test("a report on records that the user cannot read is refused before rendering", async () => {
    const { books: ids } = await shelf(admin, 2);
    const { user, hide } = await clerk();
    const blank = await upload(admin, ["No field at all"]);
    await hide("library.book", [ids[1]]);
    const before = extended;
    await refused(execute(user, "library.book", ids), /record rule does not let you read/);
    await refused(blank(user, ids), /record rule does not let you read/);
    await whileShut(
      "library.book",
      undefined,
      () => refused(blank(user, [ids[0]]), /may not print/),
    );
    same(extended, before);
    same(await blank(user, [ids[0]]), ["No field at all"]);
  });

  test("a report with groups is for their members, whichever action_id comes", async () => {
    const { group, user } = await clerk();
    const print = await upload(admin, ["Secret"], { groups: [["add", [group]]] });
    const stranger = await admin.newUser();
    same(await print(user, []), ["Secret"]);
    await refused(print(stranger, []), /may not print this report/);
    await refused(
      execute(stranger, "library.book", [], { action_id: print.id }),
      /no active report/,
    );
  });

  test("what a template reads follows the user's rights", async () => {
    const [{ books: [book], exemplaries, mark }, other] = [await shelf(admin), await shelf(admin)];
    const { user, hide } = await clerk();
    const show = async (text, ids = [book], values = {}) =>
      await (await upload(admin, perBook(text), values))(user, ids);

    await whileShut("library.book", "isbn", async () => {
      same(await show("{{book.title}}"), [`${mark} book 0`]);
      await refused(show("{{book.isbn}}"), /may not read the field "ISBN"/);
    });
    await whileShut("library.book", "title", async () => {
      same(await show("{{book.rec_name}}"), [`(${book})`]);
    });
    await whileShut(
      "library.editor",
      undefined,
      () => refused(show("{{book.editor.name}}"), /may not read records of "Editor"/),
    );
    await refused(show("{{book.create_uid.login}}"), /may not read records of "User"/);
    await refused(show("{{user.password}}"), /may not read records of "User"/);

    await hide("library.book.exemplary", [exemplaries[0]]);
    same(await show("{{[each.identifier for each in book.exemplaries]}}"), [`['${mark}-0b']`]);

    await hide("library.author", [other.author]);
    const both = [book, ...other.books];
    await refused(show("{{book.author.name}}", both), /record rule does not let you read/);
    await refused(show("{{authors[1].age}}", both, { report_name: "library.book" }), /record rule/);
    same(await show("{{book.author.name if book == record else '-'}}", both), [
      `Author ${mark}`,
      "-",
    ]);
  });

  test("a wrong call or template is answered with its cause", async () => {
    const { books: ids } = await shelf(admin);
    const reports = admin.model("ir.action.report");
    await refused(execute(admin, "library.nothing", ids), /not offered/, 403);
    await refused(execute(admin, "library.book", "1"), /Parameter ids/);
    await refused(execute(admin, "library.book", [987654]), /987654 of "Book" does not exist/);
    await refused(
      execute(admin, "library.book", ids, { model: "library.author" }),
      /not "library.author"/,
    );
    await refused(upload(admin, ["{{/if}}"], { report: "a.odt" }), /Template a.odt: In the body/);
    const print = await upload(admin, ["{{record.titel}}"]);
    await refused(
      print(admin, ids),
      /Report "Test": <record.titel>: There is no "titel" on a record of library.book/,
    );
    await reports.write([print.id], { report_content: odt(lines("{{len(records)}}")) });
    same(await print(admin, ids), ["1"]);
    same(await print(admin, [987654], { model: "ir.ui.menu" }), ["0"]);
    await reports.write([print.id], { report_content: null });
    await refused(print(admin, ids), /has no template/);
    await reports.write([print.id], { active: false });
    await refused(print(admin, ids), /not offered/, 403);
  });
});

Deno.test("a report's round trips do not grow with its records", async () => {
  await using site = await Site.open([printing]);
  const count = async (call) => (await call, site.log.at(-1).round_trips);
  const user = await site.admin.newUser();
  const deep = await upload(
    site.admin,
    perBook(
      "{{[(b.author.age, e.book.genre.name) for b in book.author.books for e in b.exemplaries]}}",
    ),
  );
  const measure = async (shelves, size) => {
    const ids = [];
    for (let made = 0; made < shelves; made++) ids.push(...(await shelf(site.admin, size)).books);
    return [
      await count(execute(user, "library.book", ids)),
      await count(execute(user, "library.book.list", ids)),
      await count(deep(user, ids)),
    ];
  };
  await measure(1, 2);
  const [few, many] = [await measure(1, 2), await measure(12, 10)];
  same(many, few);
  assert(many.every((trips) => trips <= 9), String(many));
});

Deno.test("migration stores templates, and a server reads no files", async (t) => {
  using folder = new Folder();
  const moduleOf = (template, more) =>
    defineModule({
      name: "letters",
      depends: [library],
      data: reportAction("library.book", "report_letter", { name: "Letter", template }),
      ...more,
    });
  const write = (text) => folder.write("letter.odt", odt(lines(text)));
  await using site = await Site.open([moduleOf(write("First"))]);
  const printed = async (client) => paragraphs((await execute(client, "library.book", []))[1]);
  const elsewhere = moduleOf(new URL("file:///nowhere/letter.odt"));

  await t.step("a changed file is picked up, and only then", async () => {
    same(await printed(site.admin), ["First"]);
    same((await site.migrate()).changes, []);
    write("Second");
    same(await printed(site.admin), ["First"]);
    same((await site.migrate()).changes, ["update the record letters.report_letter"]);
    same(await printed(site.admin), ["Second"]);
  });

  await t.step("the same code serves from a place that has no templates", async () => {
    same(fingerprintOf(new Registry([elsewhere])), fingerprintOf(new Registry(site.app.modules)));
    await using moved = new Site(site.url, [elsewhere]);
    same(await printed(moved.serving(site.admin)), ["Second"]);
    await assert.rejects(
      moved.migrate(),
      /Module letters, record report_letter: The file letters\/letter.odt does not exist/,
    );
  });

  await t.step(
    "a declared message is known to the check, and PDF is asked for and given up",
    async () => {
      const template = folder.write("other.odt", odt(lines("{{msg_gettext('notes.hello')}}")));
      const extensionAfter = async (extension) => {
        const data = [
          reportAction("library.book", "report_note", {
            name: "Note",
            reportName: "note",
            template,
            extension,
          }),
          record("ir.message", "hello", { text: "Hello" }),
        ];
        const notes = defineModule({ name: "notes", depends: [library], strict: true, data });
        await using other = new Site(url, [notes]);
        await other.migrate();
        return (await other.sql("select extension from littoral.ir_action_report"))[0].extension;
      };
      const url = await migratedDatabase([library]);
      same([await extensionAfter("pdf"), await extensionAfter(undefined)], ["pdf", null]);
    },
  );

  await t.step("a slip stops the migration", async () => {
    const reports = [extendReport("library.book", "library.boook", () => ({}))];
    await using slipped = new Site(site.url, [moduleOf(write("Third"), { reports })]);
    await assert.rejects(slipped.migrate(), /Module letters, extendReport\(\) of library.boook/);
    write('{{for each="book in records"}}');
    await assert.rejects(
      site.migrate(),
      /Module letters, record report_letter: Template letters\/letter.odt: In the body: <for each="book in records">: Close it with <\/for>/,
    );
    same(await printed(site.admin), ["Second"]);
  });
});
