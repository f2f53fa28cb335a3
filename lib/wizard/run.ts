import type { Call } from "../call/call.ts";
import type { ViewState, WizardEvent } from "../declarations/wizard.ts";
import { Answer } from "../form/answer.ts";
import { parseDraft } from "../form/parse.ts";
import { Editor } from "../orm/drafts/editor.ts";
import { type Draft, idOrValue } from "../orm/rows/draft.ts";
import { fetchRows, rowsOfDrafts } from "../orm/rows/fetch-rows.ts";
import type { Row } from "../orm/rows/row.ts";
import { handlersOf, type WizardMachine } from "../registry/merge-wizards.ts";
import { type Field, inverseOf, isWritable } from "../registry/model.ts";
import { type Dictionary, own } from "../values/collections.ts";
import type { Session } from "./session.ts";

/** A wizard during one call: what `Wizard` promises to handlers, and the drafts behind it. */
export class Run {
  readonly #drafts = new Map<string, Draft>();

  constructor(readonly call: Call, readonly machine: WizardMachine, readonly session: Session) {}

  get activeModel(): string | undefined {
    return this.session.active?.model;
  }

  async records(model: string): Promise<Row[]> {
    if (model !== this.activeModel) return [];
    return await fetchRows(this.call, this.call.registry.model(model), this.session.active!.ids);
  }

  hasShown(state: string): boolean {
    return this.#drafts.has(state) || Object.hasOwn(this.session.forms, state);
  }

  form(state: string): Row {
    return rowsOfDrafts(this.call, [this.draft(state)])[0];
  }

  values(state: string): Dictionary {
    return valuesOf(this.draft(state));
  }

  update(state: string, changes: unknown): Promise<void> {
    return this.call.watch(
      new Editor(this.call.trusted).apply(this.draft(state), changes),
      "wizard.update()",
    );
  }

  draft(state: string): Draft {
    const known = this.#drafts.get(state);
    if (known) return known;
    const model = this.call.registry.model((this.machine.states.get(state) as ViewState).model);
    return this.keep(state, parseDraft(model, own(this.session.forms, state) ?? {}));
  }

  keep(state: string, draft: Draft): Draft {
    this.#drafts.set(state, draft);
    return draft;
  }

  /** Runs the last module's handler, which may call those before it. */
  async handle(event: WizardEvent, state: string, otherwise: unknown): Promise<unknown> {
    const { env } = this.call.trusted;
    const first = handlersOf(this.machine, event, state).reduce<() => Promise<unknown>>(
      (next, handle) => async () => await handle(this, env, next),
      () => Promise.resolve(otherwise),
    );
    return await first();
  }

  /** The session, with every form as it stands now. */
  snapshot(): Session {
    const answer = new Answer(this.call.trusted, true);
    const forms = [...this.#drafts].map(([state, draft]) => [state, answer.whole(draft)]);
    return { ...this.session, forms: { ...this.session.forms, ...Object.fromEntries(forms) } };
  }
}

function valuesOf(draft: Draft, inverse?: Field): Dictionary {
  const kept = [...draft.values].filter(([field]) => field !== inverse && isWritable(field));
  return Object.fromEntries(kept.map(([field, value]) => {
    if (field.type.link !== "many") return [field.name, idOrValue(value)];
    const lines = value as Draft[];
    const fresh = lines.filter(({ isSaved }) => !isSaved);
    return [field.name, [
      ["add", lines.filter(({ isSaved }) => isSaved).map(({ id }) => id)],
      ["create", fresh.map((line) => valuesOf(line, inverseOf(field)))],
    ]];
  }));
}
