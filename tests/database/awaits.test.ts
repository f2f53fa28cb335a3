import assert from "node:assert/strict";
import { createApp } from "littoral/server";
import { refused } from "../support/client.ts";
import { desk, PLACES, SLIPS, SOUND } from "../support/forgetful.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("a missing await", [desk], async (test, site) => {
  const user = await site.admin.newUser();
  const memos = user.model("desk.memo");
  const grandparent = await memos.make({ name: "First" });
  const parent = await memos.make({ name: "Second", parent: grandparent });
  const memo = await memos.make({ name: "Third", parent });
  const takeTraces = async () =>
    (await site.sql("delete from littoral.desk_trace returning name")).map(({ name }) => name);

  for (const [at, reach] of Object.entries(PLACES)) {
    test(`in a ${at} fails that call, which keeps nothing, and the log names it`, async () => {
      for (const [habit, [named]] of Object.entries(SLIPS)) {
        // Tasks pass over warnings.
        if (at === "task" && habit === "warning") continue;
        const before = await memos.one(memo, "_timestamp");
        site.log.length = 0;
        const call = reach(user.withContext({ at, habit }), memo);
        await (at === "task" ? call : refused(call, /./, 500));
        const causes = site.log.flatMap(({ cause }) => cause ?? []);
        assert.match(causes.join("\n"), named, `${habit}: ${JSON.stringify(site.log)}`);
        same([await takeTraces(), await memos.one(memo, "_timestamp")], [[], before], habit);
      }
    });

    test(`is not suspected of right code in a ${at}`, async () => {
      for (const habit of Object.keys(SOUND)) {
        await reach(user.withContext({ at, habit }), memo).catch(() =>
          assert.fail(`${habit}: ${site.log.at(-1).cause}`)
        );
        same([habit, await takeTraces()], [habit, ["Begun"]]);
      }
    });
  }

  test("before an override's next() is named too", async () => {
    const forgetful = user.withContext({ at: "next" }).model("desk.memo");
    await refused(forgetful.write([memo], { name: "Lost" }), /./, 500);
    assert.match(site.log.at(-1).cause, /next\(\) of desk.memo.write was not awaited/);
    assert.notEqual(await memos.one(memo, "name"), "Lost");
  });

  test("fails no call that runs beside it", async () => {
    const habits = Object.keys(SLIPS).flatMap((habit) => [habit, "field awaited later"]);
    const outcomes = await Promise.allSettled(
      habits.map((habit) => PLACES.button(user.withContext({ at: "button", habit }), memo)),
    );
    same(
      outcomes.map(({ status }) => status),
      habits.map((habit) => habit in SLIPS ? "rejected" : "fulfilled"),
    );
    same((await takeTraces()).length, habits.length / 2);
  });
}, { QUEUE_ATTEMPTS: "1" });

Deno.test("the failure of an app's own route is logged under the answer's id", async () => {
  const log = [];
  const app = createApp({
    modules: [desk],
    variables: { DEBUG: "0" },
    log: (line) => log.push(line),
    routes: [(router) => {
      router.get("/broken", () => Promise.reject(new RangeError("A private value")));
      router.get("/bare", () => Promise.reject("A private value"));
    }],
  });
  for (const [path, kind] of [["/broken", "RangeError"], ["/bare", "Error"]]) {
    const response = await app.fetch(new Request(`http://littoral.test${path}`));
    const [{ request, method, error }, ...more] = log;
    same(
      [response.status, request, method, error, more],
      [500, response.headers.get("x-request-id"), `GET ${path}`, kind, []],
    );
    assert.doesNotMatch(await response.text() + JSON.stringify(log.splice(0)), /private/);
  }
});
