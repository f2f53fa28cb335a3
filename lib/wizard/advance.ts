import type { Call } from "../call/call.ts";
import type {
  ActionState,
  Launch,
  Showing,
  ViewState,
  WizardButton,
} from "../declarations/wizard.ts";
import { Answer } from "../form/answer.ts";
import { logEvent } from "../orm/write/event-log.ts";
import { buttonLabel } from "../registry/merge-wizards.ts";
import { type Dictionary, withoutUndefined } from "../values/collections.ts";
import { MissingError } from "../values/errors.ts";
import { MODEL } from "../values/identity.ts";
import { checkLimit } from "../values/limits.ts";
import { msg, worded } from "../values/words.ts";
import { actionById, type ActionDefinition, actionsOf } from "../view/actions.ts";
import { viewOf } from "../view/views.ts";
import { firstForm } from "./first-form.ts";
import type { Run } from "./run.ts";
import type { Session } from "./session.ts";
import { validates } from "./submit.ts";

/** Runs states from `first` on, and answers with the form to show and the actions to launch. */
export async function advance(run: Run, first: string): Promise<Dictionary> {
  const { machine, session } = run;
  const actions: unknown[] = [];
  let view: Dictionary | undefined;
  session.shown = undefined;
  for (let name = first, steps = 1; name !== machine.end; steps++) {
    const state = machine.states.get(name);
    if (!state) {
      throw new TypeError(
        `A transition of ${machine.name} leads to the unknown state "${name}".`,
      );
    }
    if (state.kind === "view") {
      view = await show(run, name, state);
      session.shown = name;
      break;
    }
    const { changes } = run.call.work.records;
    if (state.kind === "action") actions.push(await launch(run, name, state));
    const next = await run.handle("transition", name, machine.end) as string;
    if (run.call.work.records.changes > changes) logStep(run, name);
    name = next;
    checkLimit("wizard transitions", steps);
  }
  return withoutUndefined({ view, actions: actions.length ? actions : undefined });
}

function logStep({ call, machine, session: { active } }: Run, state: string): void {
  if (active?.model) {
    logEvent(
      call,
      call.registry.model(active.model),
      active.ids,
      "wizard",
      `${machine.name}:${state}`,
    );
  }
}

export function offeredBy({ buttons }: ViewState, { offered }: Session): WizardButton[] {
  return buttons.filter(({ state }) => offered?.includes(state) ?? true);
}

async function show(run: Run, name: string, state: ViewState): Promise<Dictionary> {
  const { call, machine } = run;
  const model = call.registry.model(state.model);
  const draft = run.keep(name, await firstForm(run, name, model));
  const showing = await run.handle("show", name, {}) as Showing;
  const { view = state.view, buttons: offered, unkept } = showing;
  run.session.offered = offered;
  const answer = new Answer(call, true);
  const defaults = answer.whole(draft);
  const [fields_view] = await Promise.all([
    viewOf(call, model, view ? call.catalog.ref(view) : "form"),
    answer.addNames(),
  ]);
  const buttons = offeredBy(state, run.session).map((button) => ({
    state: button.state,
    string: buttonLabel(machine, name, button),
    icon: button.icon ?? "",
    default: button.default ?? false,
    validate: validates(button, machine.end),
    states: call.encode(button.states ?? {}),
  }));
  return { state: name, fields_view, defaults: { ...defaults, ...unkept }, values: {}, buttons };
}

async function launch(run: Run, name: string, state: ActionState): Promise<unknown[]> {
  const { call } = run;
  const fitting = await run.handle("launch", name, {}) as Launch;
  const action = await actionFor(call.trusted, {
    ...state,
    action: fitting.action ?? state.action,
  });
  const { records, domain, context, data, name: title } = fitting;
  const ids = records?.map(({ id }) => id);
  const isWindow = action.type === "ir.action.act_window";
  const shownDomain = isWindow && ids ? [["id", "in", ids]] : domain;
  const changes = withoutUndefined({
    name: title && worded(title, { module: run.machine.module }),
    pyson_domain: shownDomain && call.encode(shownDomain),
    pyson_context: context && call.encode(context),
    // A tab of the action could hide the very records that it was launched to show.
    domains: isWindow && ids ? [] : undefined,
  });
  const subject = ids && !isWindow ? { ids, id: ids[0] ?? null, model: records![0]?.[MODEL] } : {};
  return [{ ...action, ...changes }, { ...subject, ...data }];
}

async function actionFor(call: Call, { action, report }: ActionState): Promise<ActionDefinition> {
  if (action) return await actionById(call, call.catalog.ref(action));
  const found = [...(await actionsOf(call)).byId.values()].find(({ definition }) =>
    definition.report_name === report
  );
  if (!found) {
    throw new MissingError(
      msg("There is no active report named {name}.", { name: String(report) }),
    );
  }
  return found.definition;
}
