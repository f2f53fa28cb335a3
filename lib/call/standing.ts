import { tableName } from "../db/sql.ts";
import type { Module } from "../declarations/module.ts";
import type { Registry } from "../registry/registry.ts";
import type { Context } from "../typing/context.ts";
import type { User } from "../typing/env.ts";
import type { Dictionary } from "../values/collections.ts";
import { isIdentity } from "../values/identity.ts";
import type { Call } from "./call.ts";

/** What the modules say of a caller, beyond their groups. */
export class Standing {
  ruleValues: Dictionary = {};
  /** By key of the context, the values that the caller may send. */
  allowed: readonly (readonly [key: string, values: unknown])[] = [];
  zones: readonly ((context: Context) => string | null | undefined)[] = [];
  /** Whether module code has asked for the time, after which its answers cannot be kept. */
  hasReadClock = false;

  /** The context of rules: each key that is also one of their names, with that name's value. */
  get ruleContext(): Context {
    const keys = this.allowed.map(([key]) => key).filter((key) => key in this.ruleValues);
    return Object.fromEntries(keys.map((key) => [key, this.ruleValues[key]]));
  }

  /** A client's context, without what the caller may not ask for. */
  admit(context: Context, { isAdministrator }: User): Context {
    const isBarred = (key: string): boolean =>
      // Only module code and administrators say when and where a task runs.
      key.startsWith("queue_") && !isAdministrator ||
      this.allowed.some(([name, values]) =>
        name === key && values !== "any" &&
        !(Array.isArray(values) && values.includes(context[key]))
      );
    if (!Object.keys(context).some(isBarred)) return context;
    return Object.fromEntries(Object.entries(context).filter(([key]) => !isBarred(key)));
  }
}

/** Asks the modules. Servers remember the answers for as long as no record that they read can have changed. */
export async function learnStanding(call: Call): Promise<void> {
  const { catalog, registry, rights: { user } } = call;
  let standing = catalog.standings.get(user.id);
  if (!standing) {
    const modules = registry.modules.filter(({ ruleNames, contextKeys, timeZone }) =>
      ruleNames ?? contextKeys ?? timeZone
    );
    const [learnt, statements] = await call.transaction.observing(() => ask(call.system, modules));
    const { hasReadClock } = call.work.of(Standing);
    if (!hasReadClock && statements.every((text) => readsOnlyCached(registry, text))) {
      catalog.standings.set(user.id, learnt);
    }
    standing = learnt;
  }
  Object.assign(call.work.of(Standing), standing);
}

export type Learnt = Pick<Standing, "ruleValues" | "allowed" | "zones">;

async function ask({ env }: Call, modules: readonly Module[]): Promise<Learnt> {
  // The system has no record, and no rule binds it.
  const answers = (part: "ruleNames" | "contextKeys"): Promise<[string, unknown][]> =>
    Promise.all(
      (env.user.id ? modules : []).flatMap((module) => Object.entries(module[part] ?? {}))
        .map(async (
          [name, answer],
        ): Promise<[string, unknown]> => [name, withIds(await answer(env))]),
    );
  const [names, allowed, zones] = await Promise.all([
    answers("ruleNames"),
    answers("contextKeys"),
    Promise.all(modules.flatMap(({ timeZone }) => timeZone?.(env) ?? [])),
  ]);
  return { ruleValues: Object.fromEntries(names), allowed, zones: zones.reverse() };
}

/** Rows belong to the call that fetched them. */
function withIds(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withIds);
  return isIdentity(value) ? value.id : value;
}

function readsOnlyCached({ models }: Registry, statement: string): boolean {
  const cached = [...models.values()].filter(({ cached }) => cached).map(({ name }) =>
    tableName(name)
  );
  return [...statement.matchAll(/littoral\.(?:"([^"]+)"|(\w+)\b(?!\())/g)]
    .every(([, quoted, bare]) => cached.includes(quoted ?? bare) || bare === "dictionary");
}
