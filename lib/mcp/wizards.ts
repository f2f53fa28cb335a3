import type { Call } from "../call/call.ts";
import type { ViewState } from "../declarations/wizard.ts";
import { Answer } from "../form/answer.ts";
import { enter } from "../form/entry.ts";
import { parseTyped } from "../form/typed.ts";
import { readOnlyError } from "../orm/locks/states.ts";
import { Draft } from "../orm/rows/draft.ts";
import type { WizardMachine } from "../registry/merge-wizards.ts";
import { fieldOf, type Model } from "../registry/model.ts";
import { decodePlain } from "../rest/plain-input.ts";
import { continueWizard, startWizard, wizardOf } from "../rest/wizards.ts";
import { type Dictionary, mapValues, withoutUndefined } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { Run } from "../wizard/run.ts";
import { Sessions } from "../wizard/session.ts";
import { isEditable } from "../wizard/take.ts";
import { VALUES } from "./changing.ts";
import { summarizeFields } from "./describe.ts";
import { summarizeAction } from "./outcomes.ts";
import { count, ids, optional, text, type Tool, tool } from "./tool.ts";

/** A step as REST gives it. */
interface Step {
  readonly id: number;
  readonly view: {
    readonly state: string;
    readonly fields_view: { readonly fields: Dictionary };
    readonly defaults: Dictionary;
    readonly buttons: readonly { readonly state: string; readonly string: string }[];
  } | null;
  readonly actions: readonly [action: Dictionary, on: Dictionary][];
  readonly result: unknown;
}

export const runWizard: Tool = tool(
  {
    description:
      "Takes one step of a wizard. Start with wizard, and the model and ids that it runs " +
      "on. While the answer has a form, go on with wizard, session, one of its buttons, and the " +
      "values to change on it.",
    mode: "write",
  },
  {
    wizard: text("The wizard's name, from describe_model or list_models."),
    model: optional(text("To start: the model of the records.")),
    ids: optional(ids("To start: the records.")),
    session: optional(count("To go on: from the last answer.")),
    button: optional(text("To go on: the button's name.")),
    values: optional(VALUES),
  },
  async (call, { wizard: name, model, ids, session, button, values }) => {
    const { registry } = call;
    const wizard = wizardOf(registry, { name });
    if (session === undefined ? button ?? values : !button) {
      throw new InputError(
        "The argument session needs a button, and button and values need a session.",
      );
    }
    if (ids?.length && !model && session === undefined) {
      throw new InputError("The argument ids needs a model.");
    }
    const { run } = session === undefined
      ? startWizard(registry, { name, body: { model, ids: ids ?? [] } })
      : continueWizard(registry, {
        name,
        id: session,
        action: button!,
        body: values ? await filledIn(call, wizard, session, values) : {},
      });
    return await summarizeStep(call, wizard, (await run(call)).body as Step);
  },
);

/** The form that awaits an answer, as a client would send it after its user had typed on it. */
async function filledIn(
  call: Call,
  wizard: WizardMachine,
  id: number,
  values: Dictionary,
): Promise<Dictionary> {
  const session = await new Sessions(call, wizard).take(id);
  if (!session.shown) return {};
  const { model: active_model = null, ids: active_ids = [] } = session.active ?? {};
  const onRecords = call.withContext({
    active_model,
    active_id: active_ids[0] ?? null,
    active_ids,
  });
  const draft = new Run(call, wizard, session).draft(session.shown);
  // A wizard would pass over these in silence.
  const admit = (model: Model, sent: Dictionary): void => {
    const fixed = Object.keys(sent).map((name) => fieldOf(model, name))
      .find((field) => !isEditable(call, field));
    if (fixed) throw readOnlyError(fixed);
  };
  await decodePlain(call, draft.model, values);
  const typed = parseTyped(new Draft(draft.model), values, admit);
  await enter(onRecords, draft, typed, { isBlank: false });
  return { [session.shown]: new Answer(call, true).whole(draft) };
}

async function summarizeStep(
  call: Call,
  wizard: WizardMachine,
  { id, view, actions, result }: Step,
): Promise<Dictionary> {
  const opens = actions.length
    ? actions.map(([action, on]) => summarizeAction(action, on))
    : undefined;
  if (!view) return withoutUndefined({ ended: true, opens, result: result ?? undefined });
  const { state, fields_view, defaults, buttons } = view;
  const model = call.registry.model((wizard.states.get(state) as ViewState).model);
  const fields = Object.keys(fields_view.fields).map((name) => fieldOf(model, name));
  return withoutUndefined({
    session: id,
    form: mapValues(await summarizeFields(call, fields), (summary, name) =>
      withoutUndefined({
        ...summary,
        value: defaults[name] ?? undefined,
        rec_name: (defaults[`${name}.`] as Dictionary | undefined)?.rec_name,
      })),
    buttons: Object.fromEntries(buttons.map(({ state, string }) => [state, string])),
    opens,
  });
}
