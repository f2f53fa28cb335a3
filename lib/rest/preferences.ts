import type { Call } from "../call/call.ts";
import { Standing } from "../call/standing.ts";
import type { Dictionary } from "../values/collections.ts";
import * as expect from "../values/expect.ts";
import { procedureOf } from "./operation.ts";

/** The call with the context that the caller's own screen would send, and `wished` over that. */
export async function withPreferences(bare: Call, wished: Dictionary): Promise<Call> {
  return admitting(bare, { ...await preferencesOf(bare), ...wished });
}

/** The call with the preferences that modules add, such as the company. Its language stays. */
export async function withModulePreferences(bare: Call): Promise<Call> {
  const added = Object.entries(await preferencesOf(bare))
    .filter(([key]) => !FOR_SCREENS.includes(key));
  return admitting(bare, { ...Object.fromEntries(added), ...bare.context });
}

const FOR_SCREENS = ["language", "language_direction", "locale", "groups"];

async function preferencesOf(call: Call): Promise<Dictionary> {
  const { run } = procedureOf(call.registry, "model", "res.user", "get_preferences");
  return expect.dictionary(await run(call, [true]));
}

function admitting(bare: Call, context: Dictionary): Call {
  return bare.withContext(bare.work.of(Standing).admit(context, bare.rights.user));
}
