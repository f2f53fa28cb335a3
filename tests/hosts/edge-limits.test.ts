// The function under a supervisor with Supabase's limits.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { toBase64 } from "../../lib/values/bytes.ts";
import { refused } from "../support/client.ts";
import { newFirm } from "../support/invoicing.ts";
import { ROOT, until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { modules } from "../support/spender.ts";
import { Supervisor } from "../support/supervisor.ts";

const many = (length, make) => Array.from({ length }, (_, at) => make(at));

Deno.test("no worker is killed", async (t) => {
  await using site = await Site.open(modules, { QUEUE_WORKER: "1" });
  await using host = await Supervisor.start(
    {
      SUPABASE_DB_URL: site.url,
      CRON_SECRET: "hush",
      QUEUE_RETRY_SECONDS: "0",
      QUEUE_ATTEMPTS: "1",
    },
    join(ROOT, "tests/support/spender-function.ts"),
  );
  const admin = site.admin.at(host.visitor.base);
  const marks = admin.model("spender.mark");
  const tasks = () =>
    site.sql(
      `select state, attempts, count(*)::integer from littoral.ir_queue where method = 'spend' group by 1, 2`,
    );
  const marked = async () =>
    (await site.sql("select count(*)::integer from littoral.spender_mark"))[0].count;
  const settled = () =>
    until(
      async () =>
        host.isIdle && (await tasks()).every(({ state }) => ["done", "failed"].includes(state)),
      240,
    );
  const test = (name, run) =>
    t.step(name, async () => {
      await site.sql("delete from littoral.ir_queue; delete from littoral.spender_mark");
      [host.log.length, host.kills] = [0, 0];
      await run();
      same(host.kills, 0, host.log.join("\n"));
    });

  await test("10 MiB goes up and down in five times its size", async () => {
    const data = new Uint8Array(randomBytes(10 * 2 ** 20));
    const values = { name: "scan", resource: `res.user,${admin.id}` };
    const files = admin.model("ir.attachment");
    // When garbage is collected is partly chance, so there is a second try.
    const measured = async (work, tries = 2) => {
      host.retire();
      await (await admin.request("/main/rest/model/ir.attachment")).text();
      const worker = host.current;
      const grown = (worker.holds++, worker.watchMemory());
      const result = await work();
      const megabytes = grown();
      worker.holds--;
      if (megabytes <= 50) return result;
      return tries > 1 ? await measured(work, tries - 1) : assert.fail(`It took ${megabytes} MB.`);
    };
    const id = await measured(() => files.make({ ...values, data }));
    assert(Buffer.from(data).equals(await measured(() => files.one(id, "data"))));
    const rest = (path, init?) =>
      measured(async () =>
        (await admin.request(`/main/rest/model/ir.attachment${path}`, init)).json()
      );
    const made = await rest("", {
      method: "POST",
      body: JSON.stringify({ ...values, data: toBase64(data) }),
    });
    assert((await rest(`/${made.id}?f=data`)).data === toBase64(data));
    await refused(
      files.make({ ...values, data: new Uint8Array(11 * 2 ** 20) }),
      /body size.*at most 10 MiB/,
      413,
    );
  });

  await test("what is within the limits is done, and the rest is refused with the way to do it", async () => {
    const author = await site.admin.model("library.author").make({ name: "Ada" });
    const editor = await site.admin.model("library.editor").make({ name: "Quay" });
    const books = admin.model("library.book");
    const book = (at) => ({ title: `Book ${at}`, author, editor });
    const imported = (count) =>
      admin.request("/main/rest/import/library.book", {
        method: "POST",
        body: `title,author,editor\n${many(count, (at) => `Import ${at},Ada,Quay`).join("\n")}`,
      }).then((response) => response.json());
    same((await imported(2_500)).created, 2_500);
    assert.match((await imported(2_501)).detail, /changed records per call.*command `import`/);
    await refused(books.create(many(2_501, book)), /changed records per call/);
    await books.create(many(2_500, book));
    const list = () =>
      books.search_read([], 0, null, null, ["title", "create_date", "author.rec_name"]);
    same((await list()).length, 5_000);
    await books.make(book(-1));
    await refused(list(), /records per call \(5000\).*command `export`/);
    await refused(books.search(many(60_000, (at) => [[at]])), /values per body/, 413);

    const firm = await newFirm(site);
    const print = async (lines) =>
      firm.clerk.at(host.visitor.base).call("report.invoice.invoice.execute", [
        await firm.posted({}, many(lines, () => firm.line())),
      ], {});
    host.retire();
    same((await print(250))[0], "pdf");
    await refused(print(400), /texts per print.*Print fewer/);
  });

  await test("a call that runs out of time is refused, and has saved nothing", async () => {
    await refused(marks.spend(1, 5_000), /limit on CPU time/, 503);
    same(await marked(), 0);
  });

  await test("the answer leaves before the tasks, and those that are cut short spend no attempt", async () => {
    host.retire();
    await marks.spend(0, 500);
    await marks.queue(2, 700);
    same(await marked(), 1);
    await settled();
    same([await tasks(), await marked()], [[{ state: "done", attempts: 1, count: 2 }], 3]);
  });

  await test("a task that can never fit runs out of attempts", async () => {
    await marks.queue(1, 5_000);
    await settled();
    same([await tasks(), await marked()], [[{ state: "failed", attempts: 1, count: 1 }], 0]);
  });

  await test("one call of the schedule finishes 5,000 tasks, each at its first attempt", async () => {
    await site.admin.model("spender.mark").queue(5_000, 0);
    const starts = host.starts;
    const response = await host.visitor.request("/cron/run", {
      method: "POST",
      headers: { authorization: "Bearer hush" },
    });
    same(await response.json(), { accepted: true });
    await settled();
    same([await tasks(), await marked()], [[{ state: "done", attempts: 1, count: 5_000 }], 5_000]);
    assert(host.starts > starts + 1);
    same(host.log.filter((line) => !line.includes('"method":"drain"')), []);
  });
});
