import {
  Bool,
  check,
  defineModel,
  enqueue,
  type Env,
  Eval,
  fields,
  type Method,
  msg,
  type Row,
  sql,
  unique,
  UserError,
  ValidationError,
} from "littoral";
import {
  anyRows,
  checkOverSelf,
  existingAmong,
  hasRecords,
  idsAfter,
  matchingAmong,
  runReaction,
} from "../../lib/system/any-record.ts";
import { listReactions } from "../../lib/system/declared.ts";
import { CONFIGURATION } from "./choices.ts";

const isTimed = Bool(Eval("on_time_"));
const onChange = (string: string, help?: string) =>
  fields.boolean(string, { help, states: { invisible: isTimed } });

export const Trigger = defineModel("ir.trigger", {
  ...CONFIGURATION,
  string: "Trigger",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    model: fields.many2one("ir.model", "Model", { required: true }),
    on_create_: onChange("On create"),
    on_write_: onChange("On change", "When a change makes the condition true."),
    on_delete_: onChange("On delete"),
    on_time_: fields.boolean("On schedule", { help: "For all records, every five minutes." }),
    condition: fields.char("Condition", {
      required: true,
      default: "true",
      help: 'Encoded PYSON over "self", the record.',
    }),
    limit_number: fields.integer("At most", {
      required: true,
      default: 0,
      help: "How many times it fires for one record. 0 is no limit.",
    }),
    minimum_time_delay: fields.timedelta("Not again within", {
      help: "The least time between two firings for one record.",
    }),
    action: fields.selection("get_actions", "Action", { required: true }),
  },
  constraints: {
    one_kind: check(
      sql`not (on_time_ and (on_create_ or on_write_ or on_delete_))`,
      "A trigger fires on a schedule or on changes, not both.",
    ),
    limit_positive: check(sql`limit_number >= 0`, "The limit cannot be below 0."),
  },
});

export const TriggerLog = defineModel("ir.trigger.log", {
  string: "Firing of a Trigger",
  restricted: true,
  permits: ["read", "delete"],
  fields: {
    trigger: fields.many2one("ir.trigger", "Trigger", { required: true, ondelete: "CASCADE" }),
    record_id: fields.integer("Record", { required: true }),
    count: fields.integer("Times", { required: true }),
    last_at: fields.datetime("Last at", { required: true }),
  },
  constraints: { once: unique(["trigger", "record_id"], "The record is counted already.") },
});

Trigger.choices(
  "action",
  ["model"],
  async (trigger, env) => listReactions(env, (await trigger.model)?.name),
);

Trigger.onChange(
  "on_time_",
  ["on_time_"],
  ({ on_time_ }) => on_time_ ? { on_create_: false, on_write_: false, on_delete_: false } : {},
);

Trigger.validate("all", async (triggers, env) => {
  for (const { model, condition } of triggers) {
    const { name } = await model;
    if (name.startsWith("ir.")) {
      throw new ValidationError("The framework's own records take no triggers.");
    }
    if (!hasRecords(env, name)) throw new ValidationError("This model has no records.");
    checkOverSelf(env, name, condition);
  }
  if (triggers.some(({ active, on_time_ }) => active && on_time_)) await startSchedule(env);
});

/** Counts a firing for each record that the trigger's limits let through, and gives their ids. */
async function withinLimits(
  env: Env,
  trigger: Row<"ir.trigger">,
  ids: number[],
): Promise<number[]> {
  const { limit_number: most, minimum_time_delay: delay } = trigger;
  if (!most && !delay) return ids;
  const counted = await env.execute<{ record_id: number }>(sql`
    insert into littoral.ir_trigger_log as known (create_date, "trigger", record_id, count, last_at)
    select ${env.now()}, ${trigger.id}, id, 1, ${env.now()} from unnest(${ids}) id
    on conflict ("trigger", record_id) do update set count = known.count + 1, last_at = excluded.last_at
    where (${most} = 0 or known.count < ${most})
      and known.last_at + coalesce(${delay}::interval, '0') <= excluded.last_at
    returning record_id`);
  return counted.map(({ record_id }) => record_id);
}

/** Whether a task of the trigger's has not been done yet. */
async function hasTask(
  env: Env,
  { model, name }: Pick<Method, "model" | "name">,
  trigger: number,
  states: readonly Row<"ir.queue">["state"][],
): Promise<boolean> {
  return await env.model("ir.queue").count([
    ["state", "in", states],
    ["model", "=", model],
    ["method", "=", name],
    ["data", "like", `{"ids":[${trigger}]%`],
  ]) > 0;
}

const complain = Trigger.method("complain", ([{ name }], _env, fault: string) => {
  throw new UserError(msg('The trigger "{name}" did not fire: {fault}', { name, fault }));
});

// A trigger that an upgrade has broken must not stop people's work. One failing task tells of it.
async function noteFault(env: Env, trigger: number, fault: string): Promise<void> {
  if (await hasTask(env, complain, trigger, ["pending", "running", "failed"])) return;
  await enqueue(env, complain, [trigger], fault);
}

Trigger.method(
  "note_fault",
  (_none, env, trigger: number, fault: string) => noteFault(env, trigger, fault),
);

async function matching(env: Env, trigger: Row<"ir.trigger">, among: number[]): Promise<number[]> {
  const { name } = await trigger.model;
  const { ids, fault } = await matchingAmong(env, name, among, trigger.condition);
  if (fault) await noteFault(env, trigger.id, fault);
  return ids;
}

/** Runs the action on those of the records that exist, match the condition and are within the limits. */
const fire: Method<"ir.trigger", [ids: number[], event: string], void> = Trigger.method(
  "fire",
  async ([trigger], env, ids: number[], event: string) => {
    const { name } = await trigger.model;
    if (!trigger.active || !hasRecords(env, name)) return;
    if (!listReactions(env, name).some(([action]) => action === trigger.action)) {
      return await noteFault(env, trigger.id, msg("No active module has its action."));
    }
    const present = (await existingAmong(env, name, ids)).map(({ id }) => id);
    const due = await withinLimits(env, trigger, await matching(env, trigger, present));
    if (!due.length) return;
    await runReaction(
      env.withContext({ trigger_event: event }),
      trigger.action,
      await anyRows(env, name, due),
      trigger,
    );
  },
);

const RECORDS_A_TASK = 50;

async function queue(env: Env, trigger: number, ids: number[], event: string): Promise<void> {
  for (let at = 0; at < ids.length; at += RECORDS_A_TASK) {
    await enqueue(env, fire, [trigger], ids.slice(at, at + RECORDS_A_TASK), event);
  }
}

// Creating, writing and deleting call this. What is about to be deleted cannot wait for a task.
Trigger.method("set_off", async (_none, env, trigger: number, ids: number[], event: string) => {
  if (event !== "delete") return await queue(env, trigger, ids, event);
  await env.call(fire, [await env.model("ir.trigger").get(trigger)], ids, event);
});

/** Those of the records that the limits would let through now. */
async function unspent(env: Env, trigger: Row<"ir.trigger">, ids: number[]): Promise<number[]> {
  const { limit_number: most, minimum_time_delay: delay } = trigger;
  if (!most && !delay) return ids;
  const rows = await env.query<{ record_id: number }>(sql`
    select record_id from littoral.ir_trigger_log
    where "trigger" = ${trigger.id} and record_id = any(${ids})
      and (${most} between 1 and count or last_at + ${delay}::interval > ${env.now()})`);
  const spent = new Set(rows.map(({ record_id }) => record_id));
  return ids.filter((id) => !spent.has(id));
}

const RECORDS_A_PAGE = 1_000;

// Each task takes one page and queues the next, so no size of table outgrows a lease or the memory.
const sweep: Method<"ir.trigger", [after: number], void> = Trigger.method(
  "sweep",
  async ([trigger], env, after: number) => {
    const { name } = await trigger.model;
    if (!trigger.active || !trigger.on_time_ || !hasRecords(env, name)) return;
    const page = await idsAfter(env, name, after, RECORDS_A_PAGE);
    const due = await matching(env, trigger, await unspent(env, trigger, page));
    await queue(env, trigger.id, due, "time");
    if (page.length === RECORDS_A_PAGE) await enqueue(env, sweep, [trigger], page[page.length - 1]);
  },
);

const pass = Trigger.job(
  "trigger_time",
  "Fire the triggers that are on a schedule",
  async (env) => {
    for (const trigger of await env.model("ir.trigger").search([["on_time_", "=", true]])) {
      const isUnderWay = await hasTask(env, sweep, trigger.id, ["pending", "running"]);
      if (!isUnderWay) await enqueue(env, sweep, [trigger], 0);
    }
  },
);

/** The pass has no row until a trigger needs it, so that other apps are not woken for it. */
async function startSchedule(env: Env): Promise<void> {
  const crons = env.withContext({ active_test: false }).model("ir.cron");
  const method = `${pass.model}|${pass.name}`;
  if (await crons.count([["method", "=", method]])) return;
  await crons.create([{ method, interval_number: 5, interval_type: "minutes" }]);
}
