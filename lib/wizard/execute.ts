import type { Call } from "../call/call.ts";
import type {
  ActionState,
  Launch,
  Showing,
  ViewState,
  WizardButton,
} from "../declarations/wizard.ts";
import { Answer } from "../form/answer.ts";
import type { ReadOptions } from "../orm/read/search.ts";
import { preload } from "../orm/rows/fetch-rows.ts";
import { logEvent } from "../orm/write/event-log.ts";
import { buttonLabel, handlersOf, type WizardMachine } from "../registry/merge-wizards.ts";
import { isStored } from "../registry/model.ts";
import { type Dictionary, own, withoutUndefined } from "../values/collections.ts";
import { InputError, MissingError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { MODEL } from "../values/identity.ts";
import { checkLimit } from "../values/limits.ts";
import { msg, worded } from "../values/words.ts";
import { actionById, type ActionDefinition, actionsOf } from "../view/actions.ts";
import { viewOf } from "../view/views.ts";
import { firstForm } from "./first-form.ts";
import { activeIn, requireCreation, requireStep } from "./permission.ts";
import { Run } from "./run.ts";
import { type Session, Sessions } from "./session.ts";
import { submit, validates } from "./submit.ts";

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

/** Runs states from `state` on, until one shows a form or the wizard ends. */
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
  else {throw new InputError(
      msg("{state} is neither the start of this wizard nor a button of its form.", {
        state: shown(state),
      }),
    );}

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

async function advance(run: Run, first: string): Promise<Dictionary> {
  const { machine, session } = run;
  const actions: unknown[] = [];
  let view: Dictionary | undefined;
  session.shown = undefined;
  for (
    let name = first, steps = 0;
    name !== machine.end;
    checkLimit("wizard transitions", ++steps)
  ) {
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

function offeredBy({ buttons }: ViewState, { offered }: Session): WizardButton[] {
  return buttons.filter(({ state }) => offered?.includes(state) ?? true);
}

async function show(run: Run, name: string, state: ViewState): Promise<Dictionary> {
  const { call, machine } = run;
  const model = call.registry.model(state.model);
  const draft = run.keep(name, await firstForm(run, name, model));
  const { view = state.view, buttons: offered, unkept } = await run.handle(
    "show",
    name,
    {},
  ) as Showing;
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
