import assert from "node:assert/strict";
import { Decimal, enqueue, UserError } from "littoral";
import { createEdgeApp } from "littoral/edge";
import { refused } from "../support/client.ts";
import { sleep, until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";
import { hooks, seconds, tasks, work } from "../support/tasks.ts";

const NOTHING = { scheduled: 0, done: 0, retried: 0, failed: 0 };

/** Each test starts with an empty queue. */
function queueSuite(name, variables, define) {
  suite(name, [tasks], (test, site) => {
    const tools = {
      site,
      drain: (options) => site.app.drain(options),
      launch: async (count, note, context = {}, client = site.admin) => {
        const ids = await client.model("task.job").create(Array(count).fill({}));
        await client.withContext(context).model("task.job").launch(ids, note);
        return ids;
      },
      effects: async () =>
        (await site.sql("select note from littoral.task_effect order by id")).map(({ note }) =>
          note
        ),
      states: async () =>
        (await site.sql("select state, attempts from littoral.ir_queue order by id")).map((
          { state, attempts },
        ) => `${state} ${attempts}`),
      makeDue: () => site.sql("update littoral.ir_queue set scheduled_at = '2000-01-01'"),
    };
    define((title, run) =>
      test(title, async () => {
        hooks.during = () => {};
        await site.sql("truncate littoral.ir_queue, littoral.task_effect");
        await run();
      }), tools);
  }, variables);
}

queueSuite(
  "tasks that run after their call",
  {},
  (test, { site, launch, effects, states, drain, makeDue }) => {
    test("a task keeps its user, context and arguments, and runs unchecked", async () => {
      const clerk = await site.admin.newUser();
      let seen;
      hooks.during = (jobs, env, note) =>
        void (seen = [jobs.length, env.user.id, env.context, note]);
      await launch(
        2,
        new Decimal("5.10"),
        { tone: "kind", queue_name: "mail", _timestamp: {} },
        clerk,
      );
      same(seen, [2, clerk.id, { tone: "kind", _skip_warnings: true }, new Decimal("5.10")]);
      same([await effects(), await states()], [["5.10", "5.10"], ["done 1"]]);
    });

    test("a task exists only if its call commits", async () => {
      await refused(launch(1, "abort"), /Called off/);
      same(await states(), []);
    });

    test("a time that no client could show is refused", async () => {
      for (const key of ["queue_scheduled_at", "queue_expected_at", "queue_lease"]) {
        await refused(launch(1, "far", { [key]: seconds(-2e11) }), /limit on days to a task/);
      }
    });

    test("a call that starts again keeps no task of its first attempt", async () => {
      const [id] = await site.admin.model("task.job").create([{}]);
      let attempts = 0;
      await site.run(async (env) => {
        await enqueue(env, work, [id], `attempt ${++attempts}`);
        if (attempts === 1) {
          await site.sql("update littoral.task_job set name = 'rival' where id = $1", id);
        }
        await env.model("task.job").write([id], { name: "mine" });
      });
      same([await effects(), await states()], [["attempt 2"], ["done 1"]]);
    });

    test("a task that fails does not fail its call, and one for later waits for a drain", async () => {
      hooks.during = (_jobs, _env, note) => assert.notEqual(note, "bad");
      await launch(1, "bad");
      await launch(1, "later", { queue_scheduled_at: seconds(3600) });
      same([await drain(), await states()], [NOTHING, ["pending 1", "pending 0"]]);
      await makeDue();
      same([await drain(), await effects()], [{ ...NOTHING, done: 1, retried: 1 }, ["later"]]);
    });

    test("tasks that a task queues run too", async () => {
      hooks.during = (jobs, env, note) => note === "first" && enqueue(env, work, jobs, "second");
      await launch(1, "first");
      same(await effects(), ["first", "second"]);
    });

    test("a wrong queue option is named", () =>
      refused(launch(1, "x", { queue_batch: "many" }), /queue_batch: Expected an integer/));
  },
);

const WORKER = {
  QUEUE_WORKER: "1",
  QUEUE_BATCH_SIZE: "4",
  QUEUE_ATTEMPTS: "3",
  QUEUE_CONCURRENCY: "1",
  CRON_SECRET: "open-sesame",
};

queueSuite("drains", WORKER, (test, { site, launch, effects, states, drain, makeDue }) => {
  test("batches split the records, and those that are gone are skipped", async () => {
    const sizes = [];
    hooks.during = (jobs) => void sizes.push(jobs.length);
    const [gone] = await launch(5, "a", { queue_batch: 2 });
    await launch(5, "b", { queue_batch: true });
    await site.admin.model("task.job").delete([gone]);
    same(await effects(), []);
    await drain();
    same(sizes, [1, 2, 1, 4, 1]);
  });

  test("the soonest expected goes first, and a drain can keep to some queues", async () => {
    await launch(1, "hour", { queue_expected_at: seconds(3600) });
    await launch(1, "other", { queue_name: "other" });
    await launch(1, "minute", { queue_expected_at: seconds(60) });
    await launch(1, "now");
    await drain({ queues: ["default"] });
    same(await effects(), ["now", "minute", "hour"]);
  });

  test("a task is retried with growing waits, then fails with its error until it is retried by hand", async () => {
    hooks.during = () => {
      throw new UserError("The printer is on fire.");
    };
    await launch(1, "print");
    const waits = [];
    for (let attempt = 0; attempt < 3; attempt++) {
      await makeDue();
      await drain();
      waits.push(
        Math.floor(
          (await site.sql(
            "select extract(epoch from scheduled_at - dequeued_at) as wait from littoral.ir_queue",
          ))[0].wait / 10,
        ),
      );
    }
    await makeDue();
    same([waits.slice(0, 2), await drain(), await effects()], [[1, 4], NOTHING, []]);
    const queue = site.admin.model("ir.queue");
    const [{ id, error }] = await queue.search_read([["state", "=", "failed"]], 0, null, null, [
      "error",
    ]);
    same(error, "The printer is on fire.");
    hooks.during = () => {};
    await queue.retry([id]);
    await drain();
    same(await effects(), ["print"]);
  });

  test("a drain whose lease has passed to another cannot commit", async () => {
    await using rival = new Site(site.url, [tasks], WORKER);
    hooks.during = async () => {
      hooks.during = () => {};
      await makeDue();
      same((await rival.app.drain()).done, 1);
    };
    await launch(1, "once");
    same([await drain(), await effects(), await states()], [NOTHING, ["once"], ["done 2"]]);
  });

  test("a task that outlives its lease is cut off", async () => {
    const outcome = Promise.withResolvers();
    hooks.during = async (_jobs, env) => {
      await until(async () => (await states())[0] === "pending 1");
      await env.model("task.effect").create([{ note: "too late" }]).then(
        outcome.resolve,
        outcome.reject,
      );
    };
    await launch(1, "slow", { queue_lease: seconds(1) });
    same((await drain()).retried, 1);
    await assert.rejects(outcome.promise, /transaction has ended/);
    same(await effects(), []);
  });

  test("a backlog of quick tasks keeps its order, and those behind a slow one go to another drain", async () => {
    const ids = await launch(120, "quick", { queue_batch: 1 });
    const order = [];
    hooks.during = async ([{ id }]) => {
      order.push(id);
      if (id !== ids[90]) return;
      await until(async () => (await drain(), (await effects()).length === 119));
    };
    await drain();
    same(order.slice(0, 91), ids.slice(0, 91));
    same(await states(), Array(120).fill("done 1"));
  });

  test("a bad row does not hold up the others", async () => {
    await launch(4, "fine", { queue_batch: 1 });
    await site.sql(
      `update littoral.ir_queue set state = 'running', attempts = 1, scheduled_at = '2000-01-01',
      data = case id % 4 when 0 then '{' else data end, method = case id % 4 when 1 then 'gone' else method end`,
    );
    same(await drain(), { ...NOTHING, done: 2, retried: 2 });
  });

  test("a drain stops at its time budget, with nothing left half done", async () => {
    hooks.during = () => sleep(1100);
    await launch(3, "slow", { queue_batch: 1 });
    await drain({ seconds: 1 });
    same(await states(), ["done 1", "pending 0", "pending 0"]);
  });

  test("a scheduled action runs once for each due time, however many drains overlap", async () => {
    const crons = site.admin.model("ir.cron");
    const id = await crons.make({ method: "task.job|tick", interval_type: "days", hour: 3 });
    const first = await crons.one(id, "next_call");
    same([first.hour, (await drain()).scheduled], [3, 0]);
    await crons.write([id], { next_call: first.subtract({ days: 5 }) });
    const counts = await Promise.all([drain(), drain(), drain(), drain()]);
    same([
      counts.map(({ scheduled }) => scheduled).sort(),
      await effects(),
      await crons.one(id, "next_call"),
    ], [[0, 0, 0, 1], ["tick"], first]);
  });

  test("the clean-up clears what has expired, and keeps failed tasks", async () => {
    await launch(3, "old", { queue_batch: 1 });
    await drain();
    const stale = await site.admin.newUser();
    await site.sql(
      `update littoral.ir_session set expires_at = '2000-01-01' where "user" = ${stale.id};
      insert into littoral.ir_session_wizard values (1, 1, 'w', '{}', '2000-01-01');
      update littoral.ir_queue set finished_at = '2000-01-01', state = case id % 3 when 0 then 'failed' else state end;
      update littoral.ir_cron set next_call = '2000-01-01' where method like '%clean_up'`,
    );
    await drain();
    same([
      await states(),
      await site.sql(
        'select "user" from littoral.ir_session union all select id from littoral.ir_session_wizard',
      ),
    ], [["failed 1", "done 1"], [{ user: site.admin.id }]]);
  });

  const trigger = (fetch, token) =>
    fetch(
      new Request("http://littoral.test/cron/run", {
        method: "POST",
        headers: token ? { authorization: `Bearer ${token}` } : {},
      }),
    );

  test("the route needs its secret, and answers with counts", async () => {
    await using shut = new Site(site.url, [tasks]);
    await launch(1, "routed");
    for (
      const [app, token] of [[site.app], [site.app, "wrong"], [shut.app], [shut.app, "undefined"]]
    ) same((await trigger(app.fetch, token)).status, 401);
    same(await (await trigger(site.app.fetch, "open-sesame")).json(), { ...NOTHING, done: 1 });
  });

  test("at the edge the route answers at once, and the host waits for the drain", async () => {
    const [kept, gate] = [[], Promise.withResolvers()];
    const app = createEdgeApp({
      modules: [tasks],
      variables: { ...WORKER, DATABASE_URL: site.url },
      log() {},
      waitUntil: (work) => kept.push(work),
    });
    hooks.during = () => gate.promise;
    await launch(1, "edge");
    same([(await trigger(app.fetch, "open-sesame")).status, await effects()], [202, []]);
    gate.resolve();
    await Promise.all(kept);
    same(await effects(), ["edge"]);
    await app.close();
  });

  test("the log has a line for each call and task, and none of their values", async () => {
    site.log.length = 0;
    hooks.during = (_jobs, _env, note) => {
      throw new Error(note);
    };
    await launch(1, "top secret");
    await drain();
    same(site.log.map(({ method, user, error }) => [method, user, error]), [
      ["model.task.job.create", site.admin.id, undefined],
      ["model.task.job.launch", site.admin.id, undefined],
      ["task.job.work", site.admin.id, "Error"],
    ]);
    assert(site.log.every(({ request, ms, round_trips }) => request && ms >= 0 && round_trips > 0));
    assert.doesNotMatch(JSON.stringify(site.log), /secret/);
  });
});

Deno.test("drains share a queue whatever the database's default isolation", async () => {
  hooks.during = () => {};
  await using site = await Site.open([tasks], { QUEUE_WORKER: "1" });
  const name = new URL(site.url).pathname.slice(1);
  await site.sql(`alter database "${name}" set default_transaction_isolation = serializable`);
  const ids = await site.admin.model("task.job").create(Array(300).fill({}));
  await site.admin.withContext({ queue_batch: 1 }).model("task.job").launch(ids, "strict");
  await using one = new Site(site.url, [tasks]);
  await using other = new Site(site.url, [tasks]);
  await Promise.all([one.app.drain(), other.app.drain()]);
  same(await site.sql("select count(*)::integer from littoral.task_effect"), [{ count: 300 }]);
});
