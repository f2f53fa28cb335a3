import assert from "node:assert/strict";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Database } from "../../lib/db/database.ts";
import { awaitHealth } from "../../lib/deploy/health.ts";
import { saveSchedule } from "../../lib/deploy/schedule.ts";
import { Client } from "../support/client.ts";
import { direct, newDatabase } from "../support/database.ts";
import { snapshot } from "../support/package.ts";
import { cli, ROOT, run, until } from "../support/process.ts";
import { same } from "../support/same.ts";
import {
  ACCESS_TOKEN,
  MockSupabase,
  PROJECT,
  projectDatabase,
  supabaseProgram,
} from "../support/supabase.ts";

// What a file of settings, a shell or Supabase's configuration might each take for their own.
const AWKWARD = `it's "$HOME" \\n \`#1\`\nenv(PATH)=\\`;
const SMTP_URL = "smtps://post:pillar-box@localhost:465";

Deno.test("deploying to Supabase, through its own command line", async (t) => {
  const real = await supabaseProgram();
  await using database = await projectDatabase();
  await using host = new MockSupabase();
  const query = (text, ...values) => direct(database.url, text, ...values);
  const vault = async () =>
    Object.fromEntries((await query("table vault.secrets")).map((row) => [row.name, row.secret]));
  const address = `${host.url}/functions/v1/littoral`;
  const poolerUrl = `${database.url}?application_name=pooled`;
  const settings = join(host.folder, "settings.env");
  writeFileSync(settings, `TIMEZONE=Europe/Paris\nSMTP_URL="${SMTP_URL}"\nSHOP_MODE=007\n`);

  const deploy = async (args: string[], variables = {}, commandLine = {}) => {
    const { code, out, err } = await cli(
      ["deploy", "--project", PROJECT, "--url", host.url, "--settings", settings, ...args],
      {
        ...host.commandLine(real, commandLine),
        DATABASE_URL: database.url,
        DATABASE_POOLER_URL: poolerUrl,
        INVOICE_WEBHOOK_SECRET: AWKWARD,
        MODULES: "library",
        ...variables,
      },
    );
    const { CRON_SECRET = ACCESS_TOKEN } = host.secrets;
    for (const secret of ["sesame", "pillar-box", "$HOME", ACCESS_TOKEN, CRON_SECRET]) {
      assert(!(out + err + host.calls).includes(secret), out + err + host.calls);
    }
    return { code, out, err };
  };

  const assertUntouched = async () => {
    same(host.changes, []);
    same(await vault(), {});
    same(await query("select from pg_namespace where nspname = 'littoral'"), []);
    same(await query("select from cron.job"), []);
  };

  await t.step("a dry run needs no account, and changes nothing", async () => {
    const { code, out, err } = await deploy(["--dry-run"], { SUPABASE_ACCESS_TOKEN: "" });
    same(code, 0, err);
    assert.match(out, /Would activate|Would create/);
    assert.match(out, /Would set the secrets CRON_SECRET, .*INVOICE_WEBHOOK_SECRET, SHOP_MODE/);
    same(host.calls, "");
    await assertUntouched();
  });

  await t.step("what can be known is refused before any change", async () => {
    const refused = async (pattern, args, variables?) => {
      const { code, err } = await deploy(args, variables);
      same(code, 1);
      assert.match(err, pattern);
      assert.match(err, /Nothing was changed\.\n$/);
    };
    await refused(/"Check the settings" failed.\n +Set DATABASE_URL/, [], { DATABASE_URL: "" });
    await refused(/"Check the login.*Run "supabase login"/s, [], { SUPABASE_ACCESS_TOKEN: "" });
    await refused(/"Check the database" failed.*needs Vault/s, ["--dry-run"], {
      DATABASE_URL: await newDatabase(),
    });
    host.secrets.CRON_SECRET = "another function's";
    await refused(/has a secret CRON_SECRET already/, []);
    delete host.secrets.CRON_SECRET;
    await assertUntouched();
  });

  await t.step(
    "a step that fails is named, without the secrets that its error quotes",
    async () => {
      host.secrets.FUNCTION_REGION = "us-east-1";
      host.refusal = `No room for ${poolerUrl}, pillar-box or open sesame`;
      const { code, err } = await deploy(["--region", "any"]);
      host.refusal = undefined;
      same(code, 1);
      assert.match(err, /"Deploy the function" failed.*No room for \[hidden\].*deploy again/s);
      assert(!("FUNCTION_REGION" in host.secrets));
    },
  );

  await t.step("run again, it finishes, with the same secret and one job", async () => {
    const { CRON_SECRET } = host.secrets;
    appendFileSync(settings, `SUPABASE_ACCESS_TOKEN=${ACCESS_TOKEN}\n`);
    const { code, out, err } = await deploy(["--region", "eu-west-3"], {
      SUPABASE_ACCESS_TOKEN: "",
    }, { isOld: true });
    same(code, 0, err);
    assert.match(out, /The database is up to date/);
    assert(out.endsWith(`Littoral is at ${address}/\n`), out);
    assert.match(host.calls, /npx -y supabase@3\.5\.0 functions deploy littoral --use-api/);
    assert(CRON_SECRET.length >= 32);
    same(host.secrets, {
      CRON_SECRET,
      DATABASE_URL: poolerUrl,
      DATABASE_POOLER: "1",
      FUNCTION_REGION: "eu-west-3",
      INVOICE_WEBHOOK_SECRET: AWKWARD,
      SHOP_MODE: "007",
      SMTP_URL,
      TIMEZONE: "Europe/Paris",
    });
    same(await vault(), {
      littoral_url: address,
      littoral_cron_secret: CRON_SECRET,
      littoral_region: "eu-west-3",
    });
    same(await query("select schedule, strpos(command, $1) as leak from cron.job", CRON_SECRET), [
      { schedule: "* * * * *", leak: 0 },
    ]);
    const { metadata, files } = host.upload;
    same([metadata.verify_jwt, Object.keys(files)], [false, [metadata.entrypoint_path]]);
    same(new Set(host.regions), new Set(["eu-west-3"]));
    const books = (await new Client(address).login()).model("library.book");
    same(await books.search([]), []);
    await assert.rejects(awaitHealth(address, undefined, 0, "a later one"), /another version/);
  });

  // In a transaction that is taken back, so that pg_cron's own runs see none of it.
  const afterJob = async (scene: string, question: string, now = "2040-01-01 12:30Z") => {
    const [{ command }] = await query("select command from cron.job");
    const results = await direct(
      database.superuserUrl,
      `begin isolation level repeatable read;
       update littoral.ir_cron set next_call = '2040-01-01 12:31'; ${scene};
       set local role owner; ${command.replaceAll("now()", `timestamptz '${now}'`)};
       reset role; select (${question}) as answer; rollback`,
    );
    return results.flat().at(-1).answer;
  };

  await t.step("the job calls only when work is due", async () => {
    const task = (state, time) =>
      `insert into littoral.ir_queue (create_date, name, model, method, data, attempts, state, scheduled_at)
       values (now(), 'default', 'm', 'm', '{}', 0, '${state}', '2040-01-01 ${time}')`;
    const action = "update littoral.ir_cron set next_call = '2040-01-01 12:29'";
    for (
      const [scene, calls] of [
        ["select", 0],
        [task("pending", "12:29"), 1],
        [task("pending", "12:31"), 0],
        [task("running", "12:29"), 1],
        [task("running", "12:31"), 0],
        [`${task("done", "12:29")}; ${task("failed", "12:29")}`, 0],
        [action, 1],
        [`${action}, active = false`, 0],
      ]
    ) {
      const count = "select count(*)::integer from net.requests";
      same(await afterJob(`delete from net.requests; ${scene}`, count), calls, scene);
    }
  });

  await t.step("it clears its own history of more than a day, and no other job's", async () => {
    const history = `
      insert into cron.job_run_details (jobid, runid, username, command, start_time)
      select jobid + other, runid, 'owner', name, start::timestamptz from cron.job, (values
        (0, -1, 'old', '2039-12-30'), (0, -2, 'recent', '2040-01-01 00:00Z'), (1, -3, 'other', '2039-12-30')
      ) as runs (other, runid, name, start)`;
    const left =
      "select string_agg(command, ' ' order by command) from cron.job_run_details where runid < 0";
    same(await afterJob(history, left, "2040-01-01 12:00Z"), "other recent");
  });

  await t.step("a clone's sources deploy with the command line alone", async () => {
    await query("update littoral.ir_cron set next_call = '2000-01-01'");
    const clone = await snapshot(join(host.folder, "clone"));
    const args = [
      "functions",
      "deploy",
      "littoral",
      "--use-api",
      "--yes",
      "--project-ref",
      PROJECT,
    ];
    await run(join(host.folder, "bin/supabase"), args, clone, host.commandLine(real));
    const { metadata, files } = host.upload;
    same(metadata.entrypoint_path, "supabase/functions/littoral/index.ts");
    same(Object.keys(files).filter((name) => name.startsWith("lib/deploy/")), []);
    await awaitHealth(address, undefined, 0);
  });

  await t.step("pg_cron runs the job, whose request starts a drain in the region", async () => {
    const { url, headers } = await until(async () => (await query("table net.requests"))[0], 130);
    same(headers["x-region"], "eu-west-3");
    const answer = await fetch(url, { method: "POST", headers, body: "{}" });
    const { scheduled, done, failed } = await answer.json();
    assert(scheduled > 0);
    same([done, failed], [scheduled, 0]);
  });

  await t.step("a function that is not healthy fails the check, with its cause", async () => {
    await query("drop schema littoral cascade");
    await assert.rejects(awaitHealth(address, undefined, 0), /health answers 503: .*"cause":"The/);
  });

  await t.step("the schedule can be removed, and pushed as a migration", async () => {
    const [file] = readdirSync(join(ROOT, "supabase/migrations"));
    const script = readFileSync(join(ROOT, "supabase/migrations", file), "utf8");
    assert.match(script, /create extension pg_net with schema extensions;/);
    const connection = new Database({ url: database.url, prepare: false, poolSize: 1 });
    const schedule = { address, cronSecret: "new", region: undefined, hasJob: false };
    await saveSchedule(connection, schedule, "write").finally(() => connection.close());
    same(await query("select from cron.job"), []);
    same(await vault(), {
      littoral_url: address,
      littoral_cron_secret: "new",
      littoral_region: "eu-west-3",
    });
    await query(script + script);
    same(await query("select jobname from cron.job"), [{ jobname: "littoral-drain" }]);
  });
});
