import assert from "node:assert/strict";
import { Client } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { borrow, shelf, today } from "../support/library.ts";
import { cli, Server } from "../support/process.ts";
import { same } from "../support/same.ts";

Deno.test("the embedded database has demo records, one server at a time, and survives a restart", async () => {
  const variables = { DATA_DIR: await Deno.makeTempDir(), ADMIN_PASSWORD: "" };
  await using first = await Server.start(["start"], variables);
  const [, password] = await first.printed(/password of admin is (\w+)/);
  const admin = await first.visitor.login("admin", password);
  assert(
    await admin.model("library.user").search_count([["expected_return_date", "<", today()]]) > 0,
  );
  const { reader, exemplaries } = await shelf(admin);
  const outcomes = await Promise.allSettled(
    [1, 2, 3].map(() => borrow(admin, reader, exemplaries)),
  );
  same(outcomes.map(({ reason }) => reason?.kind).sort(), ["UserError", "UserError", undefined]);

  const key = await cli(["api-key", "admin", "Beside the server"], variables);
  const script = new Client(first.visitor.base, undefined, `Bearer ${key.out.trim()}`);
  same(await script.model("library.user").one(reader, "checkedout_books"), 2);

  const intruder = await cli(["start"], variables);
  same(intruder.code, 1);
  assert.match(intruder.err, /Another process is using the database/);

  await first.stop("SIGKILL");
  await using second = await Server.start(["start"], variables);
  same(
    await admin.at(second.visitor.base).model("library.user").one(reader, "checkedout_books"),
    2,
  );
  assert.doesNotMatch(second.output, /password/);
  same((await second.stop("SIGINT")).code, 0);
  await Deno.remove(variables.DATA_DIR, { recursive: true });
});

Deno.test("two server processes", async (t) => {
  const variables = { DATABASE_URL: await newDatabase(), MODULES: "library_borrow" };
  await using one = await Server.start(["start"], variables);
  await using two = await Server.start([], variables);
  const here = await one.visitor.login();
  const there = here.at(two.visitor.base);

  await t.step("a wizard that starts on one finishes on the other", async () => {
    const { reader, exemplaries } = await shelf(here);
    const { id, step } = await here.wizard("library.user.borrow", "library.user", [reader]);
    await step();
    await there.call(
      "wizard.library.user.borrow.execute",
      id,
      { select_books: { exemplaries } },
      "borrow",
    );
    await there.call("wizard.library.user.borrow.delete", id);
    same(await here.model("library.user").one(reader, "checkedout_books"), 2);
  });

  await t.step("of twelve borrows of one exemplary at once, one succeeds", async () => {
    const { reader, exemplaries: [exemplary] } = await shelf(here);
    const wizards = await Promise.all(
      Array.from(
        { length: 12 },
        (_, at) => (at % 2 ? here : there).wizard("library.user.borrow", "library.user", [reader]),
      ),
    );
    await Promise.all(wizards.map(({ step }) => step()));
    const outcomes = await Promise.allSettled(
      wizards.map(({ step }) => step("borrow", { select_books: { exemplaries: [exemplary] } })),
    );
    same(outcomes.map(({ reason }) => reason?.kind).sort(), [
      ...Array(11).fill("UserError"),
      undefined,
    ]);
    same(
      await here.model("library.user.checkout").search_count([["exemplary", "=", exemplary]]),
      1,
    );
  });

  await t.step(
    "a right that is revoked through one is refused by the other on its next call",
    async () => {
      const clerk = (await here.newUser()).at(two.visitor.base);
      await clerk.model("library.genre").make({ name: "Allowed" });
      await here.model("ir.model.access").make({ model: "library.genre", perm_read: true });
      await assert.rejects(
        clerk.model("library.genre").make({ name: "Refused" }),
        /may not create/,
      );
    },
  );
});

Deno.test("a wrong setting or command is named", async () => {
  const cases = [
    [["start"], { TIMEZONE: "Mars/Olympus" }, /TIMEZONE must be a zone/],
    [[], {}, /Set DATABASE_URL/],
    [
      ["migrate"],
      { DATABASE_URL: (await newDatabase()).replace(/\w+$/, "absent") },
      /cannot be reached: .*absent/,
    ],
    [["fly"], {}, /no command "fly"/],
    [["migrate", "--force"], {}, /--dry-run/],
  ];
  for (const [args, variables, message] of cases) {
    const { code, err } = await cli(args, variables);
    assert.notEqual(code, 0);
    assert.match(err, message);
    assert.doesNotMatch(err, /\n\s+at /);
  }
});
