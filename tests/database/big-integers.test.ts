import assert from "node:assert/strict";
import {
  Button,
  Decimal,
  defineModel,
  defineModule,
  defineWizard,
  enqueue,
  Eval,
  expect,
  fields,
  Greater,
  record,
  sameValue,
  sql,
  StateTransition,
  StateView,
  wizardAction,
  xmlData,
} from "littoral";
import { logIn } from "littoral/client";
import { readTable } from "../../lib/exchange/csv/read.ts";
import { csvLines } from "../../lib/exchange/csv/write.ts";
import { exportRecords } from "../../lib/exchange/export.ts";
import { importTable } from "../../lib/exchange/import/import.ts";
import { callOf } from "../../lib/orm/env.ts";
import { res } from "../../modules/res/mod.ts";
import { PASSWORD, refused } from "../support/client.ts";
import { lines, odt, paragraphs } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const [MOST, LEAST, ODD] = [2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n];
const seen = [];

const Meter = defineModel("grid.meter", {
  string: "Meter",
  history: true,
  fields: {
    name: fields.char("Name"),
    serial: fields.bigInteger("Serial"),
    reading: fields.bigInteger("Reading", {
      required: true,
      default: 0n,
      domain: [["reading", "<", MOST]],
    }),
    reason: fields.char("Reason", { states: { required: Greater(Eval("reading", 0n), ODD) } }),
    phases: fields.integer("Phases", { domain: [["phases", "<=", Eval("serial", 0n)]] }),
    quota: fields.property(fields.bigInteger("Quota", { default: ODD })),
    next: fields.computed(fields.bigInteger("Next")),
    main: fields.many2one("grid.meter", "Main"),
  },
});
Meter.compute("next", { sql: (meter) => sql`${meter.reading} + 1` });
Meter.onChange("serial", ["serial"], ({ serial }) => ({ reading: serial - 1n }));
const note = Meter.method(
  "note",
  (_meters, env, ...args) => void seen.push(args, env.context.mark),
);
Meter.expose("ask", { params: [expect.bigInteger], access: "read" }, async (env, serial) => {
  await env.warn({ serial }, "Sure?");
  return serial;
});

const Ask = defineModel("grid.ask", {
  string: "Ask",
  kind: "form",
  fields: { serial: fields.bigInteger("Serial") },
});
const Swap = defineWizard("grid.swap", {
  start: "ask",
  states: {
    ask: StateView("grid.ask", null, [Button("Next", "check")]),
    check: StateView("grid.ask", null, [Button("Swap", "swap")]),
    swap: StateTransition(),
  },
});
Swap.transition("swap", (wizard) => (seen.push(wizard.form("ask").serial), "end"));

const grid = defineModule({
  name: "grid",
  depends: [res],
  models: [Meter, Ask],
  wizards: [Swap],
  data: [
    record("grid.meter", "first", { serial: LEAST + 1n }),
    wizardAction(Swap, "act_swap", { name: "Swap", on: ["grid.meter"] }),
  ],
});

suite("integers of 64 bits", [grid], async (test, site) => {
  const clerk = await site.admin.newUser();
  const meters = clerk.model("grid.meter");
  const text = async (path, body?, headers = {}) =>
    (await clerk.request(`/main/${path}`, { method: body ? "POST" : "GET", body, headers })).text();
  const rpc = (method, params) =>
    text("rpc/", `{"id":1,"method":"model.grid.meter.${method}","params":[${params},{}]}`);
  const serialOf = (id) => site.run(async (env) => (await env.model("grid.meter").get(id)).serial);

  test("JSON-RPC carries bare numbers, and takes digits in a string", async () => {
    // The fourth is what a double prints for 2^60, which it holds as another number.
    for (const serial of [MOST, LEAST, ODD, 1152921504606847000n, 0n, -7n]) {
      for (const spelled of [serial, `"${serial}"`]) {
        const [id] = JSON.parse(await rpc("create", `[{"serial":${spelled}}]`)).result;
        same(await serialOf(id), serial);
        same(
          await rpc("read", `[${id}],["serial"]`),
          `{"id":1,"result":[{"id":${id},"serial":${serial}}]}`,
        );
      }
    }
    same(
      await rpc("search_count", `[["serial","in",[${ODD - 1n},${MOST}]]]`),
      '{"id":1,"result":2}',
    );
    assert.match(
      await rpc("on_change", `{"serial":${MOST}},["serial"]`),
      new RegExp(`"reading":${MOST - 1n}\\b`),
    );
    const { reading } = await meters.fields_get(["reading"]);
    same([reading.type, reading.domain], ["integer", `[["reading","<",${MOST}]]`]);
  });

  test("what is no integer of 64 bits is refused by name", async () => {
    for (const serial of [MOST + 1n, String(LEAST - 1n)]) {
      await refused(meters.make({ serial }), /Serial.*does not fit in 64 bits/);
    }
    for (const serial of [1.5, "", "0x10", "1e3", true, [1], new Decimal("1.5"), 1e30]) {
      await refused(meters.make({ serial }), /Serial.*Expected an integer/);
    }
    await refused(
      meters.make({ serial: { __class__: "bigint", decimal: "x" } }),
      /Expected digits/,
    );
    await refused(meters.make({ serial: MOST, phases: ODD }), /Phases.*out of range/);
  });

  test("XML-RPC takes biginteger and i8", async () => {
    for (const tag of ["biginteger", "i8"]) {
      const answer = await text(
        "rpc/",
        `<methodCall><methodName>model.grid.meter.ask</methodName><params>
          <param><value><${tag}>${LEAST}</${tag}></value></param>
          <param><value><struct><member><name>_skip_warnings</name>
            <value><boolean>1</boolean></value></member></struct></value></param>
        </params></methodCall>`,
        { "content-type": "text/xml" },
      );
      assert.match(answer, new RegExp(`<biginteger>${LEAST}</biginteger>`));
    }
  });

  test("REST keeps every digit, in a replayed answer too, and OpenAPI says int64", async () => {
    const post = () =>
      text("rest/model/grid.meter?f=serial", `{"serial":${MOST - 2n}}`, { "idempotency-key": "a" });
    const first = await post();
    same(first, `{"id":${JSON.parse(first).id},"serial":${MOST - 2n}}`);
    same(await post(), first);
    same(
      await text(`rest/model/grid.meter?f=serial&d=[["serial","=",${MOST - 2n}]]`),
      `[${first}]`,
    );
    const { schemas } = JSON.parse(await text("openapi.json")).components;
    same(schemas["record.grid.meter"].properties.serial.format, "int64");
  });

  test("the typed client gets bigints, small or large, on records and forms", async () => {
    const address = { url: "http://littoral.test/main", fetch: site.app.fetch };
    const typed = (await logIn(address, "admin", PASSWORD)).model("grid.meter");
    const form = await typed.form();
    same([form.values.reading, form.values.quota], [0n, ODD]);
    await form.set({ serial: ODD + 1n, quota: MOST });
    const main = await form.save();
    const id = await typed.create({ main, serial: 4n, phases: 3 });
    same(await typed.get(id, ["next", "quota", "main.next", "main.quota", "phases"]), {
      id,
      next: 1n,
      quota: ODD,
      main: { id: main, next: ODD + 1n, quota: MOST },
      phases: 3,
    });
  });

  test("PYSON, domains and sameValue tell neighbours apart", async () => {
    await meters.make({ reading: ODD });
    await refused(meters.make({ reading: ODD + 1n }), /Reason/);
    await meters.make({ reading: MOST - 1n, reason: "Stuck" });
    await refused(meters.make({ reading: MOST, reason: "Stuck" }), /Reading/);
    await refused(meters.make({ serial: 2n, phases: 3 }), /Phases/);
    const pairs = [[5n, 5], [ODD, new Decimal(ODD)], [ODD, ODD - 1n], [ODD, Number(ODD)]];
    same(pairs.map(([left, right]) => sameValue(left, right)), [true, true, false, false]);
  });

  test("sums, history, copies and declared records are exact", async () => {
    const values = { name: "Sum", serial: MOST };
    const [id] = await meters.create([values, values]);
    const [{ serial }] = await site.run((env) =>
      env.model("grid.meter").totals([["name", "=", "Sum"]], { sum: ["serial"] })
    );
    same(serial, 2n * MOST);
    same(await serialOf((await meters.copy([id], {}))[0]), MOST);
    const [[_datetime]] = await meters.history_revisions([id]);
    await meters.write([id], { serial: 1 });
    const then = await site.run((env) =>
      env.withContext({ _datetime }).model("grid.meter").get(id)
    );
    same(then.serial, MOST);
    same(await serialOf(await site.run((env) => env.ref("grid.first"))), LEAST + 1n);
  });

  test("tasks, wizards and warnings keep them", async () => {
    await site.run((env) =>
      enqueue(env.withContext({ mark: 1n }), note, [1], 5n, { all: [MOST] }, 5)
    );
    same(seen.splice(0), [[5n, { all: [MOST] }, 5], 1n]);

    const wizard = await clerk.wizard("grid.swap", "grid.meter", [1]);
    await wizard.step();
    await wizard.step("check", { ask: { serial: new Decimal(ODD) } });
    await wizard.step("swap", { check: {} });
    same(seen.splice(0), [ODD]);

    const keyOf = async (serial) =>
      (await refused(meters.ask(serial), /Sure/, "UserWarning")).args[0];
    same(await keyOf(ODD), await keyOf(String(ODD)));
    assert.notEqual(await keyOf(ODD), await keyOf(ODD - 1n));
  });

  test("a report prints and adds them", async () => {
    const action_id = await site.admin.model("ir.action.report").make({
      name: "Label",
      report_name: "grid.label",
      model: "grid.meter",
      report_content: odt(lines("{{record.serial}} {{record.serial - 1}}")),
    });
    const id = await meters.make({ serial: MOST });
    const [, content] = await clerk.call("report.grid.label.execute", [id], { action_id });
    same(paragraphs(content), [`${MOST} ${MOST - 1n}`]);
  });

  test("CSV goes out and in, finds links by them, and refuses a spreadsheet's rounding", async () => {
    const main = await meters.make({ serial: LEAST + 2n });
    const id = await meters.make({ serial: LEAST + 3n, main });
    const paths = ["serial", "main/serial"];
    const dialect = { timeZone: "UTC", numberStyles: [".", ","], dateOrders: [] };
    const withModel = (work) =>
      site.run((env) => work(callOf(env), callOf(env).registry.model("grid.meter")));
    const load = (file) =>
      withModel((call, model) => importTable(call, model, readTable(model, file, { dialect })));
    const rows = await withModel((call, model) => exportRecords(call, model, [id], paths));
    const file = [...csvLines(paths, rows, { delimiter: ",", ...dialect })].join("");
    same(file, `serial,main/serial\r\n${LEAST + 3n},${LEAST + 2n}\r\n`);
    await load(file);
    await meters.import_data(paths, await meters.export_data([id], paths));
    same(await meters.search_count([["serial", "=", LEAST + 3n], ["main", "=", main]]), 3);
    await assert.rejects(load("name,serial\nA,9.00720E+15\n"), /with all its digits/);
  });
});

Deno.test("an integer widens to 64 bits, with its history", async () => {
  using folder = new Folder();
  const version = (count, data = []) =>
    defineModule({
      name: "tally",
      depends: [res],
      models: [defineModel("tally.mark", { string: "Mark", history: true, fields: { count } })],
      data,
    });
  await using before = await Site.open([version(fields.integer("Count"))]);
  await before.admin.model("tally.mark").make({ count: -(2 ** 31) });
  const file = folder.write(
    "marks.xml",
    `<tryton><data><record model="tally.mark" id="top"><field name="count">${MOST}</field></record>
    </data></tryton>`,
  );
  await using after = await Site.open(
    [version(fields.bigInteger("Count"), [xmlData(file)])],
    {},
    before.url,
  );
  for (const isPast of [false, true]) {
    const marks = await after.run((env) =>
      env.withContext({ _datetime: isPast ? env.now().add({ hours: 1 }) : null })
        .model("tally.mark").search([])
    );
    same(marks.map(({ count }) => count), [-(2n ** 31n), MOST]);
  }
});
