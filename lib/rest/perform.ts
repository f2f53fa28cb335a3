import { AcceptedWarnings } from "../call/warnings.ts";
import type { Credentials } from "../engine/callers.ts";
import type { Engine, Trace } from "../engine/engine.ts";
import type { Dictionary } from "../values/collections.ts";
import { sha256 } from "../values/text.ts";
import { fromWire } from "../wire/json.ts";
import { once } from "./idempotency.ts";
import type { Asked, Operation, Reply } from "./operation.ts";
import { withTaggedFiles } from "./plain-input.ts";

interface RestRequest {
  readonly operation: Operation;
  /** As parsed JSON: tagged values are still dictionaries. So is the context. */
  readonly asked: Asked;
  readonly context: Dictionary;
  readonly credentials: Credentials;
  /** The languages that the caller accepts for labels and messages, the best first. */
  readonly wording: readonly string[];
  /** The keys of the warnings that the caller confirms. */
  readonly acceptedWarnings: readonly string[];
  readonly idempotency?: { readonly key: string; readonly address: string };
}

/** Answers a REST request, in one transaction. */
export function perform(engine: Engine, request: RestRequest, trace: Trace): Promise<Reply> {
  const { upload, ...asked } = request.asked;
  const { operation, context, wording, credentials, acceptedWarnings, idempotency } = request;
  return engine.run<Reply>(credentials, (registry) => {
    // Decoded anew for each attempt, since modules may change what they are given.
    const { mode, run, context: own } = operation(registry, {
      ...fromWire({
        ...asked,
        body: withTaggedFiles(registry.models.get(asked.name), asked.body),
      }) as Asked,
      upload,
    });
    return {
      mode,
      wording,
      context: { ...fromWire(context) as Dictionary, ...own },
      run(call) {
        for (const key of acceptedWarnings) call.work.of(AcceptedWarnings).add(key);
        if (!idempotency || mode !== "write") return run(call);
        const file = upload ? [sha256(upload)] : [];
        return once(call, idempotency.key, [idempotency.address, asked, context, ...file], run);
      },
    };
  }, trace);
}
