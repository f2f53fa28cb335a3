import type { Call } from "../call/call.ts";
import type { Job } from "../engine/job.ts";
import type { WizardMachine } from "../registry/merge-wizards.ts";
import type { Registry } from "../registry/registry.ts";
import type { Dictionary } from "../values/collections.ts";
import { createWizard, deleteWizard } from "../wizard/execute.ts";
import { type Asked, notFound, procedureOf, type Reply } from "./operation.ts";
import { decodePlain } from "./plain-input.ts";
import { toPlain } from "../wire/plain-output.ts";

// The request goes on after these statements, so they must not commit it.
const NOT_LAST = { isLast: false };

export function wizardOf({ wizards }: Registry, { name }: Pick<Asked, "name">): WizardMachine {
  const wizard = wizards.get(name);
  if (!wizard) throw notFound("wizard", name);
  return wizard;
}

/** Runs up to the next form. With none left it ends the wizard, which RPC leaves to the client. */
async function step(
  call: Call,
  wizard: WizardMachine,
  id: number,
  forms: Dictionary,
  state: string,
): Promise<unknown> {
  const execute = procedureOf(call.registry, "wizard", wizard.name, "execute");
  const { view = null, actions = [] } = await execute.run(call, [id, forms, state]) as Dictionary;
  const result = view ? null : await deleteWizard(call, wizard, id, NOT_LAST);
  return toPlain({ id, view, actions, result });
}

export function startWizard(registry: Registry, asked: Pick<Asked, "name" | "body">): Job<Reply> {
  const wizard = wizardOf(registry, asked);
  const { model: active_model, ids: active_ids } = asked.body;
  return {
    mode: "write",
    async run(call) {
      const onRecords = active_model ? call.withContext({ active_model, active_ids }) : call;
      const [id] = await createWizard(onRecords, wizard, NOT_LAST) as [number];
      return {
        status: 201,
        created: id,
        body: await step(onRecords, wizard, id, {}, wizard.start),
      };
    },
  };
}

export function continueWizard(
  registry: Registry,
  asked: Pick<Asked, "name" | "id" | "action" | "body">,
): Job<Reply> {
  const wizard = wizardOf(registry, asked);
  const { id, body: forms, action } = asked;
  return {
    mode: "write",
    async run(call) {
      for (const [name, state] of wizard.states) {
        if (state.kind !== "view") continue;
        await decodePlain(call, registry.model(state.model), forms[name]);
      }
      return { status: 200, body: await step(call, wizard, id, forms, action) };
    },
  };
}

export function cancelWizard(registry: Registry, asked: Asked): Job<Reply> {
  const wizard = wizardOf(registry, asked);
  return {
    mode: "write",
    async run(call) {
      await deleteWizard(call, wizard, asked.id, NOT_LAST);
      return { status: 204 };
    },
  };
}
