import type { Call } from "../call/call.ts";
import { SYSTEM_USER } from "../engine/callers.ts";
import type { Job } from "../engine/job.ts";
import type { Application } from "../host/application.ts";
import { searchIds } from "../orm/read/search.ts";
import { withModulePreferences } from "../rest/preferences.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";

export function runAsSystem<T>(
  { engine }: Application,
  run: (call: Call) => Promise<T>,
): Promise<T> {
  return engine.run({ kind: "user", user: SYSTEM_USER }, () => ({ mode: "write", run }));
}

/** The user with this login; with none, the first administrator. */
export async function userWith(call: Call, login: string | undefined): Promise<number> {
  if (login === undefined) return call.catalog.ref("res.user_admin");
  const domain = [["login", "=", login]];
  const [id] = await searchIds(call, call.registry.model("res.user"), { domain });
  if (!id) throw new InputError(`No active user has the login ${shown(login)}.`);
  return id;
}

/** Runs a job that is held to a user's rights, with preferences such as the company. */
export async function runAs<T>(
  app: Application,
  login: string | undefined,
  job: Job<T>,
): Promise<T> {
  const user = await runAsSystem(app, (call) => userWith(call, login));
  return await app.engine.run(
    { kind: "user", user },
    () => ({ ...job, run: async (call) => job.run(await withModulePreferences(call.checked)) }),
  );
}
