import {
  type Data,
  defineModel,
  enqueue,
  type Env,
  Equal,
  Eval,
  fields,
  In,
  type Method,
  Not,
  record,
  type Row,
  sql,
  type Values,
} from "littoral";
import { listJobs, serverTimeZone } from "../../lib/system/declared.ts";
import { clearOldEvents } from "../../lib/system/events.ts";
import { clearExpired } from "../../lib/system/logins.ts";
import { dispatchStranded } from "./mail/email.ts";
import { nextCall, SCHEDULE } from "./schedule.ts";

const unit = Eval("interval_type");
const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

function between(name: string, least: number, most: number): unknown[] {
  return [[name, ">=", least], [name, "<=", most]];
}

export const Cron = defineModel("ir.cron", {
  string: "Scheduled Action",
  restricted: true,
  recName: "method",
  fields: {
    method: fields.selection("get_methods", "Action", { required: true }),
    active: fields.boolean("Active", { default: true }),
    interval_number: fields.integer("Every", {
      required: true,
      default: 1,
      domain: between("interval_number", 1, 10_000),
    }),
    interval_type: fields.selection(
      [
        ["minutes", "Minutes"],
        ["hours", "Hours"],
        ["days", "Days"],
        ["weeks", "Weeks"],
        ["months", "Months"],
      ],
      "Unit",
      { required: true, default: "days", sort: false },
    ),
    minute: fields.integer("Minute", {
      domain: between("minute", 0, 59),
      states: { invisible: Equal(unit, "minutes") },
    }),
    hour: fields.integer("Hour", {
      domain: between("hour", 0, 23),
      states: { invisible: In(unit, ["minutes", "hours"]) },
      help: "In the server's TIMEZONE.",
    }),
    weekday: fields.selection(
      WEEKDAYS.map((name, at) => [String(at + 1), name] as const),
      "Day of the week",
      {
        sort: false,
        states: { invisible: Not(Equal(unit, "weeks")) },
      },
    ),
    day: fields.integer("Day of the month", {
      domain: between("day", 1, 31),
      states: { invisible: Not(Equal(unit, "months")) },
    }),
    next_call: fields.datetime("Next at", { copy: false }),
  },
});

Cron.choices("method", [], (_form, env) => listJobs(env));

async function advance(
  crons: readonly Row<"ir.cron">[],
  env: Env,
  keepsPhase: boolean,
): Promise<void> {
  await env.model("ir.cron").writeEach(crons.map((cron) => {
    const last = keepsPhase ? cron.next_call ?? undefined : undefined;
    return {
      rows: [cron],
      values: { next_call: nextCall(cron, serverTimeZone(env), env.now(), last) },
    };
  }));
}

Cron.override("create", async (next, values, env) => {
  const crons = await next(values);
  await advance(crons.filter((cron) => !cron.next_call), env, false);
  return crons;
});

Cron.override("write", async (next, changes, env) => {
  await next(changes);
  const isOutdated = ({ next_call, ...values }: Values<"ir.cron">): boolean =>
    next_call === null || !next_call && SCHEDULE.some((name) => name in values);
  await advance(changes.flatMap(({ rows, values }) => isOutdated(values) ? rows : []), env, false);
});

async function start(crons: readonly Row<"ir.cron">[], env: Env): Promise<void> {
  for (const cron of crons) {
    const [model, name] = cron.method.split("|");
    await enqueue<string, []>(env, { model, name }, []);
  }
}

Cron.button("run_once", { string: "Run Now", icon: "tryton-launch" }, start);

// Each drain calls this. The task and the next time commit together, so of two drains only one can.
Cron.method("queue_due", async (_none, env) => {
  const offered = listJobs(env).map(([method]) => method);
  const due = await env.model("ir.cron").search([
    ["next_call", "<=", env.now()],
    ["method", "in", offered],
  ]);
  await advance(due, env, true);
  await start(due, env);
  return due.length;
});

const KEPT_DAYS = 7;

const cleanUp = Cron.job(
  "clean_up",
  "Clear expired logins, wizards, old tasks and old events",
  async (env) => {
    await clearExpired(env);
    await clearOldEvents(env);
    await dispatchStranded(env);
    const cutOff = env.now().subtract({ days: KEPT_DAYS });
    await env.execute(sql`
    delete from littoral.ir_queue where state = 'done' and finished_at < ${cutOff}`);
  },
);

/** Puts a job on a schedule. The row is created once, and is then the administrators' to change. */
export function cron(job: Method, id: string, schedule: Omit<Values<"ir.cron">, "method">): Data {
  return record("ir.cron", id, { method: `${job.model}|${job.name}`, ...schedule }, {
    noupdate: true,
  });
}

export const crons: Data = cron(cleanUp, "cron_clean_up", { interval_type: "hours", minute: 17 });
