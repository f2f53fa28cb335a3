import type { Call } from "../call/call.ts";
import type { ReadOptions } from "../orm/read/search.ts";
import { preload } from "../orm/rows/fetch-rows.ts";
import { handlersOf, type WizardMachine } from "../registry/merge-wizards.ts";
import { isStored } from "../registry/model.ts";
import { type Dictionary, own } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { msg } from "../values/words.ts";
import { advance, offeredBy } from "./advance.ts";
import { activeIn, requireCreation, requireStep } from "./permission.ts";
import { Run } from "./run.ts";
import { Sessions } from "./session.ts";
import { submit } from "./submit.ts";

export async function createWizard(
  call: Call,
  machine: WizardMachine,
  { isLast = true }: ReadOptions = {},
): Promise<unknown[]> {
  await requireCreation(call, machine);
  return [await new Sessions(call, machine).create(isLast), machine.start, machine.end];
}

export async function deleteWizard(
  call: Call,
  machine: WizardMachine,
  id: number,
  { isLast = true }: ReadOptions = {},
): Promise<unknown> {
  const hasEnd = handlersOf(machine, "end").length > 0;
  const session = await new Sessions(call, machine).delete(id, isLast && !hasEnd);
  return session && await new Run(call, machine, session).handle("end", "", null);
}

/** One step: takes the form that was shown, and goes on from `state` to the next or to the end. */
export async function executeWizard(
  call: Call,
  machine: WizardMachine,
  id: number,
  forms: Dictionary,
  state: string,
): Promise<Dictionary> {
  const sessions = new Sessions(call, machine);
  const [session] = await Promise.all([
    sessions.take(id),
    state === machine.start && preloadActive(call),
  ]);
  const active = session.active ??= activeIn(call);
  await requireStep(call, machine, active);
  const fixed = {
    active_model: active.model ?? null,
    active_id: active.ids[0] ?? null,
    active_ids: active.ids,
  };
  const run = new Run(call.withContext(fixed), machine, session);

  const last = machine.states.get(session.shown ?? "");
  const buttons = last?.kind === "view"
    ? offeredBy(last, session).filter((button) => button.state === state)
    : [];
  if (buttons.length) await submit(run, session.shown!, buttons, own(forms, session.shown!));
  else if (state === machine.start) session.forms = {};
  else {
    throw new InputError(
      msg("{state} is neither the start of this wizard nor a button of its form.", {
        state: shown(state),
      }),
    );
  }

  const answer = await advance(run, state);
  sessions.save(id, run.snapshot());
  return answer;
}

/** A wizard nearly always starts by looking at its records, which can come with its session. */
async function preloadActive(call: Call): Promise<void> {
  const { active_model, active_ids } = call.context;
  const model = call.registry.models.get(active_model as string);
  const areFew = Array.isArray(active_ids) && active_ids.length <= 100 &&
    active_ids.every((id) => (id | 0) === id);
  if (model && isStored(model) && areFew) await preload(call, model, active_ids);
}
