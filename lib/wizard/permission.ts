import type { Call } from "../call/call.ts";
import { guardRecords } from "../orm/rows/guards.ts";
import type { WizardMachine } from "../registry/merge-wizards.ts";
import { AccessError, locating } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { type Action, actionsOf, mayEverLaunch, mayLaunch } from "../view/actions.ts";
import type { Session } from "./session.ts";

type Active = NonNullable<Session["active"]>;

/** The records that the context says the wizard is started on. A menu entry is none. */
export function activeIn({ context, registry }: Call): Active {
  return locating(() => "The wizard's active records", () => {
    const model = expect.optional(expect.text)(context.active_model);
    if (!model || model === "ir.ui.menu") return { ids: [] };
    const first = expect.optional(expect.integer)(context.active_id);
    const all = expect.optional(expect.ids)(context.active_ids) ?? [];
    // The record under the cursor leads, and one that is not saved yet does not count.
    const ids = new Set(
      first !== undefined && (!all.length || all.includes(first)) ? [first, ...all] : all,
    );
    return { model: registry.model(model).name, ids: [...ids].filter((id) => id >= 0) };
  });
}

async function requireAction(
  call: Call,
  wizard: WizardMachine,
  allows: (action: Action) => boolean,
): Promise<Action[]> {
  const { byId } = await actionsOf(call);
  const actions = [...byId.values()].filter(({ definition }) =>
    definition.wiz_name === wizard.name
  );
  const allowing = actions.filter(allows);
  if (actions.length ? allowing.length : call.rights.user.isAdministrator) return allowing;
  throw new AccessError("You may not run this wizard here.");
}

/** Refuses a user who could not run the wizard on anything. */
export async function requireCreation(call: Call, wizard: WizardMachine): Promise<void> {
  const { checks } = call;
  if (checks) await requireAction(call, wizard, (action) => mayEverLaunch(call, checks, action));
}

/** Checked at every step, so that a right that is revoked stops a wizard half way. */
export async function requireStep(
  call: Call,
  wizard: WizardMachine,
  active: Active,
): Promise<void> {
  const { checks } = call;
  if (!checks) return;
  const model = active.model === undefined ? undefined : call.registry.model(active.model);
  const actions = await requireAction(
    call,
    wizard,
    (action) => mayLaunch(call, checks, action, model),
  );
  if (!model) return;
  // With no groups, it is the right to write that lets the user in.
  const isByRight = actions.length &&
    actions.every(({ groups, offeredOn }) => !groups.length && offeredOn.size);
  await guardRecords(call, model, "read", active.ids);
  if (isByRight) await guardRecords(call, model, "write", active.ids);
  await call.transaction.flush();
}
