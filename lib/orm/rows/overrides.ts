import type { Call } from "../../call/call.ts";
import type { Model } from "../../registry/model.ts";

/** Runs `base` through the overrides of `name`. The last module's goes first, as trusted code. */
export function throughOverrides<Subject, Result>(
  call: Call,
  model: Model,
  name: string,
  base: (subject: Subject, ...args: unknown[]) => Promise<Result>,
): typeof base {
  return (model.overrides.get(name) ?? []).reduce<typeof base>(
    (next, override) => async (subject, ...args) => {
      // An override of search only rewrites a domain, so it need not wait for the guard.
      if (name !== "search") await call.transaction.confirm();
      const watched: typeof base = (...given) =>
        call.watch(next(...given), `The next() of ${model.name}.${name}`);
      return await override(watched, subject, call.trusted.env, ...args) as Result;
    },
    base,
  );
}
