import assert from "node:assert/strict";
import { refused } from "../support/client.ts";
import { desk, PLACES, SLIPS } from "../support/forgetful.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

Deno.test("a server outlives every missing await", async () => {
  await using site = await Site.open([desk]);
  const variables = { DATABASE_URL: site.url, QUEUE_ATTEMPTS: "1" };
  await using server = await Server.start([], variables, "tests/support/forgetful.ts");
  const admin = site.admin.at(server.visitor.base);
  const memos = admin.model("desk.memo");
  const memo = await memos.make({ name: "Reply", parent: await memos.make({ name: "First" }) });

  for (const habit of ["unused field", "caught reads"]) await memos.glance([memo], habit);
  await memos.search([]);
  await server.printed(/desk.memo.search/);
  assert.doesNotMatch(server.output, /await/);

  for (const [at, reach] of Object.entries(PLACES)) {
    for (const [habit, [named]] of Object.entries(SLIPS)) {
      if (at === "task" && habit === "warning") continue;
      server.output = "";
      const call = reach(admin.withContext({ at, habit }), memo);
      await (at === "task" ? call : refused(call, /./, 500));
      await server.printed(named);
    }
  }
  same(await site.sql("select from littoral.desk_trace"), []);
  same(await memos.one(memo, "name"), "Reply");
  same((await server.stop()).code, 0);
});
