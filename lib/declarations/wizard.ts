import type { States } from "../fields/field.ts";
import type { Dynamic } from "../pyson/statement.ts";
import type { Env } from "../typing/env.ts";
import type { Changes } from "../typing/forms.ts";
import type { Exposure, ParsedBy } from "../typing/method.ts";
import type { ModelName } from "../typing/models.ts";
import type { Row, Values } from "../typing/rows.ts";
import type { Awaitable, Dictionary } from "../values/collections.ts";
import type { Parser } from "../values/expect.ts";
import type { Identity } from "../values/identity.ts";
import type { Handler } from "./behaviour.ts";
import { UNLISTED } from "./unlisted.ts";

/** How a wizard's button looks and acts. */
export interface WizardButtonOptions {
  readonly icon?: string;
  /** Whether Enter presses it. */
  readonly default?: boolean;
  /** Whether the form must be valid. It must, unless the button ends the wizard. */
  readonly validate?: boolean;
  readonly states?: Omit<States, "required">;
}

export interface WizardButton<To extends string = string> extends WizardButtonOptions {
  readonly string: string;
  readonly state: To;
}

export interface ViewState<N extends string = string, To extends string = string> {
  readonly kind: "view";
  readonly model: N;
  readonly view: string | null;
  readonly buttons: readonly WizardButton<To>[];
}

export interface TransitionState {
  readonly kind: "transition";
}

export interface ActionState {
  readonly kind: "action";
  readonly action?: string;
  readonly report?: string;
}

export type State<To extends string = string> =
  | ViewState<string, To>
  | TransitionState
  | ActionState;

/** A button of a wizard's form, which leads to `state`. */
export function Button<const To extends string>(
  string: string,
  state: To,
  options: WizardButtonOptions = {},
): WizardButton<NoInfer<To>> {
  return { ...options, string, state };
}

/** A state that shows a form of `model`: a declared view, or with null its default form. */
export function StateView<N extends ModelName, To extends string>(
  model: N,
  view: string | null,
  buttons: readonly WizardButton<To>[],
): ViewState<NoInfer<N>, NoInfer<To>> {
  return { kind: "view", model, view, buttons };
}

/** A state that runs code, which names the next state. */
export function StateTransition(): TransitionState {
  return { kind: "transition" };
}

/** A state that has the client launch a declared action. It then ends, or runs its transition. */
export function StateAction(action: string): ActionState {
  return { kind: "action", action };
}

/** A state that has the client print the report of that name. */
export function StateReport(report: string): ActionState {
  return { kind: "action", report };
}

type StateMap = Readonly<Record<string, State>>;
type Named<S, Like> = { [K in keyof S & string]: S[K] extends Like ? K : never }[keyof S & string];
type ModelOf<V> = V extends { model: infer N } ? N : never;

/** A running wizard, as its handlers see it. */
export interface Wizard<S = StateMap> {
  /** The model that the wizard was started on, if any. */
  readonly activeModel: string | undefined;
  /** The records that it was started on, or none if they are of another model. */
  records<N extends ModelName>(model: N): Promise<Row<N>[]>;
  /** Whether that form has been shown. */
  hasShown(state: Named<S, ViewState>): boolean;
  /** What that form holds. */
  form<K extends Named<S, ViewState>>(state: K): Row<ModelOf<S[K]>>;
  /** The same as values to create a record with, its lines included. */
  values<K extends Named<S, ViewState>>(state: K): Values<ModelOf<S[K]>>;
  /** Keeps values on a form for later states. */
  update<K extends Named<S, ViewState>>(state: K, changes: Changes<ModelOf<S[K]>>): Promise<void>;
}

/** What an action state changes in its action, and the data that the client launches it with. */
export interface Launch {
  /** A declared action, in place of the state's own. */
  readonly action?: string;
  readonly name?: string;
  readonly domain?: Dynamic<readonly unknown[]>;
  readonly context?: Dynamic<Dictionary>;
  /** The records that the action shows or prints. */
  readonly records?: readonly Identity[];
  readonly data?: Dictionary;
}

/** How a form is shown this time. */
export interface Showing<To extends string = string> {
  /** A declared view, in place of the state's own. */
  readonly view?: string;
  /** Of its buttons, only those that lead to these states. */
  readonly buttons?: readonly To[];
  /** Texts for its read-only fields, such as a secret, that the wizard's stored state must not hold. */
  readonly unkept?: Readonly<Record<string, string>>;
}

/** A method of a wizard as a whole. */
export interface WizardMethod {
  readonly name: string;
  readonly exposure: Omit<Exposure, "access">;
  readonly run: Handler;
}

export type WizardEvent = "defaults" | "show" | "transition" | "launch" | "end";

/** A declaration as the registry sees it. */
export interface AnyWizardDeclaration {
  readonly name: string;
  readonly isExtension: boolean;
  readonly options: {
    readonly start?: string;
    readonly end?: string;
    readonly forEverybody?: boolean;
    readonly states?: StateMap;
    readonly buttons?: Readonly<Record<string, readonly WizardButton[] | undefined>>;
  };
  readonly handlers: readonly { event: WizardEvent; state: string; handle: Handler }[];
  readonly methods?: readonly WizardMethod[];
}

/** `next` runs the handler of the module before, if there is one. */
type Step<S, Result, Returned = Awaitable<Result>> = (
  wizard: Wizard<S>,
  env: Env,
  next: () => Promise<Result>,
) => Returned;

type Moving<S> = Named<S, TransitionState | ActionState>;
type Next<S, End> = keyof S & string | End;

/** One module's share of a wizard. Attach its handlers in the statements that follow. */
export class WizardDeclaration<S, End extends string> implements AnyWizardDeclaration {
  readonly handlers: AnyWizardDeclaration["handlers"][number][] = [];
  readonly methods: WizardMethod[] = [];

  constructor(
    readonly name: string,
    readonly isExtension: boolean,
    readonly options: AnyWizardDeclaration["options"],
  ) {}

  /** The values that a form opens with, over its model's own defaults. */
  defaults<K extends Named<S, ViewState>>(state: K, handle: Step<S, Changes<ModelOf<S[K]>>>): void {
    this.#on("defaults", state, handle);
  }

  /** Chooses a form's view, and which of its buttons are offered. It runs after `defaults`. */
  show(state: Named<S, ViewState>, handle: Step<S, Showing<Next<S, End>>>): void {
    this.#on("show", state, handle);
  }

  /** The work of a transition, or what follows an action. It names the next state. */
  transition(state: Moving<S>, handle: Step<S, Next<S, End>, Promise<Next<S, End>>>): void;
  // Apart, because under one signature the compiler widens an async handler's answer to string.
  transition(state: Moving<S>, handle: Step<S, Next<S, End>, Next<S, End>>): void;
  transition(state: string, handle: unknown): void {
    this.#on("transition", state, handle);
  }

  /** Fits an action state's action to this run. */
  launch(state: Named<S, ActionState>, handle: Step<S, Launch>): void {
    this.#on("launch", state, handle);
  }

  /** The keyword that the client acts on when the wizard ends, such as `reload`. */
  end(handle: Step<S, string | null>): void {
    this.#on("end", "", handle);
  }

  /** A method that whoever may run the wizard can call, as `wizard.<its name>.<name>`. */
  expose<const Params extends readonly Parser<unknown>[]>(
    name: string,
    exposure: Omit<Exposure<Params>, "access">,
    run: (env: Env, ...args: ParsedBy<Params>) => unknown,
  ): void {
    this.methods.push({ name, exposure, run: run as Handler });
  }

  #on(event: WizardEvent, state: string, handle: unknown): void {
    this.handlers.push({ event, state, handle: handle as Handler });
  }
}

type Leading<S, To> = { readonly [K in keyof S]: State<To & string> };

/** Declares a wizard: a state machine that begins at `start` and stops at `end`. */
export function defineWizard<S extends StateMap, End extends string = "end">(
  name: string,
  definition: {
    readonly start: NoInfer<keyof S & string>;
    readonly end?: End;
    /** Any user may start it from the menu, unless its action has groups. */
    readonly forEverybody?: boolean;
    readonly states: S & NoInfer<Leading<S, keyof S | End>>;
  },
): WizardDeclaration<S, End> {
  UNLISTED.wizard.add(name);
  return new WizardDeclaration(name, false, definition);
}

/** Adds states, and buttons to its forms, to another module's wizard. */
export function extendWizard<S, End extends string, More extends StateMap = Record<never, never>>(
  wizard: WizardDeclaration<S, End>,
  extension: {
    readonly start?: NoInfer<keyof (S & More) & string>;
    readonly states?: More & NoInfer<Leading<More, keyof S | keyof More | End>>;
    readonly buttons?: NoInfer<
      {
        readonly [K in Named<S, ViewState>]?: readonly WizardButton<
          keyof (S & More) & string | End
        >[];
      }
    >;
  } = {},
): WizardDeclaration<S & More, End> {
  return new WizardDeclaration(wizard.name, true, extension);
}

/** Another module's wizard, for `extendWizard`, where only its type is imported: `<typeof Borrow>`. */
export function wizardNamed<W extends AnyWizardDeclaration>(name: string): W {
  const wizard: AnyWizardDeclaration = new WizardDeclaration(name, true, {});
  return wizard as W;
}
