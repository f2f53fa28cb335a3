import { faultOf } from "../../lib/rpc/faults.ts";
import type { Dictionary } from "../../lib/values/collections.ts";
import { messageOf, Refusal, UserError, UserWarning } from "../../lib/values/errors.ts";
import { failureMessage, type RouteContext } from "../context.ts";

/** What an assistant is told when a tool with these arguments has failed. */
export function explain(c: RouteContext, error: unknown, given: Dictionary): string {
  if (!(error instanceof Refusal) && !faultOf(error)) return failureMessage(c);
  const isDescribed = error instanceof UserError || error instanceof UserWarning;
  const text = `${messageOf(error)} ${isDescribed ? error.description : ""}`.trim();
  if (!(error instanceof UserWarning)) return text;
  const keys = JSON.stringify([given.accept_warnings ?? [], error.key].flat());
  return `Warning: ${text}\nNothing was changed. Ask the user, and if they accept it, ` +
    `repeat the call with accept_warnings: ${keys}`;
}
