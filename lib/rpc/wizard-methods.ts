import type { WizardMethod } from "../declarations/wizard.ts";
import type { WizardMachine } from "../registry/merge-wizards.ts";
import { dictionary, integer, optional, text } from "../values/expect.ts";
import { numbered, parseParams, type Procedure, procedure } from "./procedure.ts";

let loading: Promise<typeof import("../wizard/execute.ts")> | undefined;

function steps(): NonNullable<typeof loading> {
  return loading ??= import("../wizard/execute.ts");
}

function exposed(wizard: WizardMachine, { exposure, run }: WizardMethod): Procedure {
  const parsers = numbered(exposure.params);
  return {
    mode: exposure.readonly ? "read" : "write",
    cacheSeconds: exposure.cacheSeconds,
    async run(call, params) {
      const args = parseParams(parsers, params);
      await (await import("../wizard/permission.ts")).requireCreation(call, wizard);
      await call.transaction.confirm();
      return await run(call.trusted.env, ...args);
    },
  };
}

/** The methods of every wizard. The code behind them loads on first use. */
export function wizardMethods(wizard: WizardMachine): Record<string, Procedure> {
  return {
    ...Object.fromEntries(
      [...wizard.methods].map(([name, method]) => [name, exposed(wizard, method)]),
    ),
    create: procedure("write", {}, async (call) => (await steps()).createWizard(call, wizard)),
    execute: procedure(
      "write",
      { id: integer, forms: optional(dictionary), state: text },
      async (call, { id, forms = {}, state }) =>
        (await steps()).executeWizard(call, wizard, id, forms, state),
    ),
    delete: procedure(
      "write",
      { id: integer },
      async (call, { id }) => (await steps()).deleteWizard(call, wizard, id),
    ),
  };
}
