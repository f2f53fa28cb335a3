// A screen would open what a button or a wizard leads to. An assistant is told how to get there.
import type { Call } from "../call/call.ts";
import { type Dictionary, isDictionary, withoutUndefined } from "../values/collections.ts";
import { actionById } from "../view/actions.ts";
import { toPlain } from "../wire/plain-output.ts";

/** What a button has answered: an action, its id, or anything else. */
export async function outcomeOf(call: Call, result: unknown, on: Dictionary): Promise<Dictionary> {
  if (!result) return {};
  const action = typeof result === "number" ? await actionById(call, result) : result;
  const isAction = isDictionary(action) && String(action.type).startsWith("ir.action.");
  return isAction ? { opens: [summarizeAction(action, on)] } : { result: toPlain(result) };
}

/** In the names of the arguments of the tool that goes on from it. `on` has its model and ids. */
export function summarizeAction(action: Dictionary, { model, ids }: Dictionary): Dictionary {
  switch (action.type) {
    case "ir.action.wizard":
      return withoutUndefined({ wizard: action.wiz_name, model, ids });
    case "ir.action.report":
      return withoutUndefined({ report: action.report_name, ids });
    case "ir.action.act_window":
      return withoutUndefined({
        model: action.res_model,
        domain: fixedDomain(action.pyson_domain),
      });
    default:
      return withoutUndefined({ name: action.name, url: action.url });
  }
}

/** A domain that holds statements means nothing without a screen's context. */
function fixedDomain(encoded: unknown): unknown {
  return typeof encoded === "string" && !encoded.includes('"__class__"')
    ? JSON.parse(encoded)
    : undefined;
}
