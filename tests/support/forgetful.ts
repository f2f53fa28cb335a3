// A module that forgets an await wherever it is told to. As a program, it is an app with that module.
import {
  defineModel,
  defineModule,
  defineWizard,
  enqueue,
  expect,
  fields,
  sql,
  StateTransition,
  wizardAction,
} from "littoral";
import { createApp, serve } from "littoral/server";
import { res } from "../../modules/res/mod.ts";

const Memo = defineModel("desk.memo", {
  string: "Memo",
  fields: {
    name: fields.char("Name", { required: true }),
    parent: fields.many2one("desk.memo", "Parent"),
    replies: fields.one2many("desk.memo", "parent", "Replies"),
    length: fields.computed(fields.integer("Length")),
    depth: fields.computed(fields.integer("Depth")),
  },
});
Memo.compute("length", { sql: (memo) => sql`length(${memo.name})` });
Memo.compute("depth", { get: async (memo) => 1 + (await (await memo.parent)?.depth ?? 0) });

const Trace = defineModel("desk.trace", {
  string: "Trace",
  fields: { name: fields.char("Name", { required: true }), size: fields.integer("Size") },
});

const trace = (env, name, more = {}) => env.model("desk.trace").create([{ name, ...more }]);

/** Each lacks an await, and says what the log must name. */
export const SLIPS = {
  warning: [/env\.warn\(\) was not awaited/, (_, env) => void env.warn("memo", "Sure?")],
  "refused write": [/create\(\) of desk.trace was not awaited/, (_, env) => void trace(env, null)],
  "malformed write": [/create\(\) of desk.trace was not awaited/, async (_, env) => {
    trace(env, "Odd", { size: "large" });
    await env.model("desk.trace").count();
  }],
  "forEach that writes": [
    /create\(\) of desk.trace was not awaited/,
    (memos, env) => memos.forEach(async (memo) => await trace(env, `${await memo.length}`)),
  ],
  "forEach that throws": [
    /An async function was not awaited/,
    (memos) =>
      memos.forEach(async (memo) => {
        if (await memo.length) throw new Error("Too long.");
      }),
  ],
  "field as text": [
    /desk.memo.length was used as a value .* missing await/,
    ([memo], env) => trace(env, `Of ${memo.length}`),
  ],
  "field as number": [
    /desk.memo.length was used as a value/,
    ([memo], env) => trace(env, "Twice", { size: memo.length * 2 }),
  ],
  "link as text": [
    /desk.memo.parent was used as a value/,
    ([memo], env) => trace(env, `Under ${memo.parent}`),
  ],
};

/** Each is right, though it leaves a promise behind. None keeps a trace of its own. */
export const SOUND = {
  "unused field": ([{ depth: _depth, replies: _replies }]) => {},
  "field awaited later": async ([memo], env) => {
    const { depth } = memo;
    await env.model("desk.trace").count();
    await depth;
  },
  "caught reads": ([memo], env) =>
    Promise.all([env.model("desk.memo").get(987654), memo.depth, env.model("desk.memo").get(-1)])
      .catch(() => {}),
  "caught warnings": (_, env) =>
    Promise.all([env.warn("one", "Sure?"), env.warn("two", "Quite?")]).catch(() => {}),
  "caught writes": (_, env) =>
    env.attempt(() => Promise.all([trace(env, null), trace(env, "Undone")])).catch(() => {}),
  "caught writes that follow reads": ([memo], env) =>
    env.attempt(() =>
      Promise.all([
        env.model("desk.memo").get(987654),
        memo.depth.then(() => trace(env, "Undone")),
        memo.length.then(() => trace(env, "Undone")),
      ])
    ).catch(() => {}),
  "caught read beside writes": (_, env) =>
    Promise.all([
      env.model("desk.memo").get(987654),
      trace(env, "Passing").then((rows) => env.model("desk.trace").delete(rows)),
    ]).catch(() => {}),
};

/** Leaves a trace, and then does what the context asks for, if that is here. */
async function act(place, memos, env) {
  const { at, habit } = env.context;
  if (at !== place) return;
  await trace(env, "Begun");
  await (SLIPS[habit]?.[1] ?? SOUND[habit])(memos, env);
}

Memo.button("file", { string: "File" }, (memos, env) => act("button", memos, env));
Memo.validate(["name"], (memos, env) => act("validator", memos, env));
Memo.override("write", async (next, changes, env) => {
  if (env.context.at === "next") return void next(changes);
  await next(changes);
  await act("override", changes[0].rows, env);
});

const later = Memo.method("later", (memos, env) => act("task", memos, env));
Memo.button("postpone", { string: "Postpone" }, (memos, env) => enqueue(env, later, memos));
Memo.method("glance", ([memo], env, habit) => SOUND[habit]([memo], env), {
  params: [expect.text],
  access: "read",
});

const Tidy = defineWizard("desk.tidy", { start: "tidy", states: { tidy: StateTransition() } });
Tidy.transition("tidy", async (wizard, env) => {
  await act("wizard", await wizard.records("desk.memo"), env);
  return "end";
});

export const desk = defineModule({
  name: "desk",
  depends: [res],
  models: [Memo, Trace],
  wizards: [Tidy],
  data: wizardAction(Tidy, "act_tidy", { name: "Tidy", on: ["desk.memo"] }),
});

/** The call that reaches each place. A task's fails by itself, after the call. */
export const PLACES = {
  button: (client, memo) => client.model("desk.memo").file([memo]),
  override: (client, memo) => client.model("desk.memo").write([memo], { name: "Overridden" }),
  validator: (client, memo) => client.model("desk.memo").write([memo], { name: "Validated" }),
  wizard: async (client, memo) => (await client.wizard("desk.tidy", "desk.memo", [memo])).step(),
  task: (client, memo) => client.model("desk.memo").postpone([memo]),
};

if (import.meta.main) await serve(createApp({ modules: [desk] }));
