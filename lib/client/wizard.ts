import type { ViewState, WizardDeclaration } from "../declarations/wizard.ts";
import type { Dictionary } from "../values/collections.ts";
import type { Connection } from "./connection.ts";
import { fillDefaults, formValues } from "./editing.ts";
import { Form } from "./form.ts";
import { Sheet } from "./sheet.ts";

type StatesOf<W> = W extends WizardDeclaration<infer S, infer _End> ? S
  : Record<string, ViewState>;

type Shown<W> = {
  [K in keyof StatesOf<W> & string]: StatesOf<W>[K] extends ViewState ? K : never;
}[keyof StatesOf<W> & string];

type Viewed<W, K extends Shown<W>> = StatesOf<W>[K] extends ViewState<infer N> ? N : never;

type ButtonState<W> = StatesOf<W>[Shown<W>] extends ViewState<string, infer To> ? To : never;

/** Something that a wizard asks its client to open or print. */
export interface LaunchedAction {
  /** The action as the protocol gives it: `type`, `name`, `res_model`, `pyson_domain` and so on. */
  readonly action: Dictionary;
  /** What it is launched with, such as a report's `ids`. */
  readonly data: Dictionary;
}

interface Step {
  view?: { state: string; fields_view: { model: string }; defaults: Dictionary };
  actions?: [Dictionary, Dictionary][];
}

/** A wizard in progress. */
export class RemoteWizard<W> {
  /** The actions that it has launched so far. */
  readonly actions: LaunchedAction[] = [];
  /** Once it has ended, what it asks of the client, such as `reload`. */
  keyword: string | null = null;
  #shown: { state: string; sheet: Sheet } | undefined;

  private constructor(
    private readonly connection: Connection,
    private readonly name: string,
    private readonly id: number,
  ) {}

  /** Starts a wizard and runs it up to its first form. */
  static async start<W>(connection: Connection, name: string): Promise<RemoteWizard<W>> {
    const [id, start] = await connection.call<[number, string]>(`wizard.${name}.create`);
    const wizard = new RemoteWizard<W>(connection, name, id);
    await wizard.#execute(start);
    return wizard;
  }

  /** The state whose form it shows, or null once it has ended. */
  get state(): Shown<W> | null {
    return this.#shown?.state as Shown<W> ?? null;
  }

  /** The form that it shows, which must be that of `state`. */
  form<K extends Shown<W>>(state: K): Form<Viewed<W, K>> {
    if (this.#shown?.state === state) return new Form(this.#shown.sheet);
    throw new TypeError(`The wizard is at ${this.state ?? "its end"}, not at ${state}.`);
  }

  /** Presses the button that leads to `state`. If that fails, the form stays as it is. */
  async press(state: ButtonState<W>): Promise<void> {
    if (!this.#shown) throw new TypeError("The wizard has ended.");
    const { state: shown, sheet } = this.#shown;
    await this.#execute(state, { [shown]: formValues(sheet, sheet.values.keys()) });
  }

  async #execute(state: string, forms: Dictionary = {}): Promise<void> {
    const { connection, name, id } = this;
    const { view, actions = [] } = await connection.call<Step>(
      `wizard.${name}.execute`,
      id,
      forms,
      state,
    );
    this.actions.push(...actions.map(([action, data]) => ({ action, data })));
    this.#shown = view && {
      state: view.state,
      sheet: await Sheet.open(connection, view.fields_view.model),
    };
    if (view) await fillDefaults(this.#shown!.sheet, view.defaults);
    else this.keyword = await connection.call(`wizard.${name}.delete`, id);
  }
}
