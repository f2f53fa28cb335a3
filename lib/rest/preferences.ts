import type { Call } from "../call/call.ts";
import { Standing } from "../call/standing.ts";
import type { Dictionary } from "../values/collections.ts";
import * as expect from "../values/expect.ts";
import { procedureOf } from "./operation.ts";

/** The call with the context that the caller's own screen would send, and `wished` over that. */
export async function withPreferences(bare: Call, wished: Dictionary): Promise<Call> {
  const { run } = procedureOf(bare.registry, "model", "res.user", "get_preferences");
  const context = { ...expect.dictionary(await run(bare, [true])), ...wished };
  return bare.withContext(bare.work.of(Standing).admit(context, bare.rights.user));
}
