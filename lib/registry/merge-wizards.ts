import type { Handler } from "../declarations/behaviour.ts";
import { qualify } from "../declarations/data.ts";
import type {
  AnyWizardDeclaration,
  Launch,
  Showing,
  State,
  WizardButton,
  WizardEvent,
  WizardMethod,
} from "../declarations/wizard.ts";
import { entryOf } from "../values/collections.ts";
import { worded } from "../values/words.ts";
import type { ModelFinder } from "./link-models.ts";
import { mistake } from "./mistake.ts";

/** A wizard with all that the active modules say of it. */
export interface WizardMachine {
  readonly name: string;
  readonly module: string;
  start: string;
  readonly end: string;
  readonly isForEverybody: boolean;
  /** Their views and actions are named as `module.id`. */
  readonly states: Map<string, State>;
  readonly methods: Map<string, WizardMethod>;
  /** By `event:state`, from the first module to the last. */
  readonly handlers: Map<string, Handler[]>;
  /** The module that declares each button. */
  readonly authors: Map<WizardButton, string>;
}

/** The label of a form's button, in the language of the running call. */
export function buttonLabel(wizard: WizardMachine, state: string, button: WizardButton): string {
  return worded(button.string, {
    module: wizard.authors.get(button),
    context: `wizard_button:${wizard.name},${state},${button.state}`,
  });
}

const PROTOCOL = ["create", "execute", "delete"];

export function handlersOf(
  wizard: WizardMachine,
  event: WizardEvent,
  state: string = "",
): Handler[] {
  return wizard.handlers.get(`${event}:${state}`) ?? [];
}

export function createWizard(
  module: string,
  { name, options }: AnyWizardDeclaration,
): WizardMachine {
  const { start = "", end = "end" } = options;
  return {
    name,
    module,
    start,
    end,
    isForEverybody: options.forEverybody === true,
    states: new Map(),
    methods: new Map(),
    handlers: new Map(),
    authors: new Map(),
  };
}

export function mergeWizard(
  wizard: WizardMachine,
  module: string,
  { options, handlers, methods = [] }: AnyWizardDeclaration,
  find: ModelFinder,
): void {
  const place = `wizard ${wizard.name}`;
  wizard.start = options.start ?? wizard.start;
  for (const [name, state] of Object.entries(options.states ?? {})) {
    if (state.kind === "view") find(state.model, module, `${place}, state ${name}`);
    wizard.states.set(name, qualified(state, module));
  }
  for (const [name, added = []] of Object.entries(options.buttons ?? {})) {
    const state = wizard.states.get(name);
    if (state?.kind !== "view") throw mistake(module, place, `"${name}" is not one of its forms.`);
    wizard.states.set(name, { ...state, buttons: [...state.buttons, ...added] });
  }
  for (const button of buttonsIn(options)) wizard.authors.set(button, module);
  for (const { event, state, handle } of handlers) {
    if (event !== "end" && !wizard.states.has(state)) {
      throw mistake(module, place, `${event}() names "${state}", which is not one of its states.`);
    }
    entryOf(wizard.handlers, `${event}:${state}`, () => []).push(naming(handle, event, module));
  }
  for (const method of methods) {
    if (PROTOCOL.includes(method.name) || wizard.methods.has(method.name)) {
      throw mistake(module, place, `it has a method "${method.name}". Choose another name.`);
    }
    wizard.methods.set(method.name, method);
  }
}

/** The buttons that one declaration brings. */
export function buttonsIn(
  { states = {}, buttons = {} }: AnyWizardDeclaration["options"],
): WizardButton[] {
  const ofForms = Object.values(states).map((state) => state.kind === "view" ? state.buttons : []);
  return [...ofForms, ...Object.values(buttons)].flatMap((each) => each ?? []);
}

function qualified(state: State, module: string): State {
  if (state.kind === "view") return { ...state, view: state.view && qualify(module, state.view) };
  if (state.kind === "transition" || !state.action) return state;
  return { ...state, action: qualify(module, state.action) };
}

/** The view or the action that a handler names is one of its own module's, unless it says otherwise. */
function naming(handle: Handler, event: WizardEvent, module: string): Handler {
  if (event !== "show" && event !== "launch") return handle;
  const key = event === "show" ? "view" : "action";
  return async (...args) => {
    const answer = await handle(...args) as Launch & Showing;
    return answer[key] ? { ...answer, [key]: qualify(module, answer[key]) } : answer;
  };
}

export function checkWizard(wizard: WizardMachine): void {
  const fail = (problem: string): never => {
    throw mistake(wizard.module, `wizard ${wizard.name}`, problem);
  };
  if (!wizard.states.has(wizard.start)) fail(`its start, "${wizard.start}", is not a state.`);
  for (const [name, state] of wizard.states) {
    if (state.kind === "transition" && !handlersOf(wizard, "transition", name).length) {
      fail(`the state "${name}" has no handler. Add transition("${name}", …).`);
    }
    for (const { state: to } of state.kind === "view" ? state.buttons : []) {
      if (to !== wizard.end && !wizard.states.has(to)) {
        fail(`a button of "${name}" leads to "${to}", which is not a state.`);
      }
    }
  }
}
