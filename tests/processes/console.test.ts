import assert from "node:assert/strict";
import { migrateApplication } from "../../lib/cli/database.ts";
import { compileLine, Incomplete } from "../../lib/console/line.ts";
import { Sitting } from "../../lib/console/sitting.ts";
import { sql } from "../../lib/db/sql.ts";
import { Application } from "../../lib/host/application.ts";
import { library } from "../../modules/library/mod.ts";
import { newDatabase } from "../support/database.ts";
import { cli } from "../support/process.ts";
import { same } from "../support/same.ts";

Deno.test("a line of the console gives its last value, and keeps what it declares", async () => {
  const scope = {};
  const run = (text) => compileLine(text, scope)();
  const lines = [
    ["const a = await 1, { b, c: [d] } = { b: 2, c: [3] }; let e", undefined],
    ["[a, b, d, e]", [1, 2, 3, undefined]],
    ["twice(2); function twice(n) { return 2 * n }", undefined],
    ["class Box { size = twice(a) }\nnew Box().size // two", 2],
    ["const a = 5\nf = a + 1", 6],
    ["{ f, g: new Box().size }", { f: 6, g: 10 }],
    ["for (const a of [7]) f = a", undefined],
    ["({ a, f })", { a: 5, f: 7 }],
    ['"text"', "text"],
    ['typeof (await import("./lib/mod.ts")).Decimal', "function"],
  ];
  for (const [text, value] of lines) same(await run(text), value, text);
  for (const text of ["[1,\n", "if (a) {\n", "`one\n", "/* so\n", "{ a:\n", "a +\n"]) {
    assert.throws(() => run(text), Incomplete, text);
  }
  for (const text of ["a b\n", '"one\n', "import x from 'x'\n"]) {
    assert.throws(() => run(text), (error) => !(error instanceof Incomplete), text);
  }
});

Deno.test("the console", async (t) => {
  const variables = { DATABASE_URL: await newDatabase(), MODULES: "library" };
  const app = new Application({ modules: [library], variables, log() {} });
  await migrateApplication(app);
  const elsewhere = (work) =>
    app.engine.run(
      { kind: "user", user: 1 },
      () => ({ mode: "write", run: ({ env }) => work(env) }),
    );
  const namesIn = async (env) =>
    (await env.model("library.genre").search([], { order: [["name", "ASC"]] })).map(({ name }) =>
      name
    );
  const stored = () => elsewhere(namesIn);

  let losses = 0;
  const sitting = new Sitting(app.engine, 1, false, () => losses++);
  const genres = () => sitting.env.model("library.genre");
  const add = (name) => genres().create([{ name }]);
  let row;

  await t.step("a line that fails is undone, and earlier ones stay until a commit", async () => {
    [row] = await sitting.run(() => add("A"));
    const failures = [
      [() => Promise.reject(new Error("Thrown")), /Thrown/],
      [() => add(null), /needs a value/],
      [() => add(null).catch(() => {}), /needs a value/],
      [() => sitting.env.query(sql`select 1 / 0`), /division by zero/],
      [() => void add("Not awaited"), /not awaited/],
    ];
    for (const [fail, message] of failures) {
      const line = async () => (await genres().write([row], { name: "Undone" }), await fail());
      await assert.rejects(sitting.run(line), message);
    }
    same([row.name, await sitting.run(() => namesIn(sitting.env)), await stored()], [
      "A",
      ["A"],
      [],
    ]);
    await sitting.run(() => sitting.commit());
    same([await stored(), sitting.hasChanges, losses], [["A"], false, 0]);
  });

  await t.step("rows outlive their transaction, and a line goes on after its commit", async () => {
    await assert.rejects(
      sitting.run(async () => {
        await genres().write([row], { name: "B" });
        await sitting.commit();
        await add("Undone");
        throw new Error("Late");
      }),
      /Late/,
    );
    await sitting.run(() => genres().write([row], { name: "Dropped" }));
    await sitting.run(() => sitting.rollback());
    same([row.name, await stored(), sitting.hasChanges], ["B", ["B"], false]);
  });

  await t.step("with nothing uncommitted, each line sees the present", async () => {
    await sitting.run(() => namesIn(sitting.env));
    await elsewhere((env) => env.model("library.genre").write([row.id], { name: "C" }));
    same(await sitting.run(() => namesIn(sitting.env)), ["C"]);
    const limit = sql`select current_setting('idle_in_transaction_session_timeout') as idle`;
    same(await sitting.run(() => sitting.env.query(limit)), [{ idle: "0" }]);
  });

  await t.step("a conflict says that it has taken earlier lines with it", async () => {
    await sitting.run(() => add("Lost"));
    await elsewhere((env) => env.model("library.genre").write([row.id], { name: "D" }));
    await assert.rejects(sitting.run(() => genres().write([row], { name: "Lost too" })));
    await sitting.run(() => sitting.commit());
    same([losses, await stored()], [1, ["D"]]);
  });

  const pipe = (input, ...args) => cli(["cli", "console", ...args], variables, { input });

  await t.step("piped lines print their values, and what is not committed is dropped", async () => {
    const { code, out, err } = await pipe(`
      const genres = env.model("library.genre")
      await genres.create([
        { name: "E" },
      ])
      await env.model("res.user").create([{ name: "Clerk", login: "clerk", password: "a long secret" }])
      commit()
      ;[new Decimal("1.50"), Temporal.PlainDate.from("2026-01-02"), new Date(0)]
      void await genres.create([{ name: "Dropped" }])`);
    same([code, err], [0, "Uncommitted changes were dropped.\n"]);
    assert.match(out, /library.genre\(\d+\) \{ name: ['"]E['"] \}/);
    assert.match(out, /\[ Decimal\(1.50\), PlainDate\(2026-01-02\), 1970-01-01T/);
    assert.doesNotMatch(out, /secret|scrypt/);
    same(await stored(), ["D", "E"]);
  });

  await t.step("a piped line that fails, here for want of a right, ends the run", async () => {
    const lines = `await env.model("library.genre").create([{ name: "Dropped" }])
      await env.model("res.group").create([{ name: "Mine" }])
      commit()`;
    const { code, err } = await pipe(lines, "--user", "clerk");
    assert.match(err, /dropped.\nLine 2 has failed.*\nAccessError: /);
    same([code, await stored()], [1, ["D", "E"]]);
  });

  await t.step("a commit or a rollback is awaited before its line goes on", async () => {
    const { code, err } = await pipe(`
      const add = (name) => env.model("library.genre").create([{ name }])
      function later() { commit() }
      for (const name of ["F", "G"]) { await add(name); commit() }
      await add("Dropped"); rollback(); await add("H"); commit()`);
    same([code, err, await stored()], [0, "", ["D", "E", "F", "G", "H"]]);
  });

  await app.close();
});
