// A handler could pass on what it reads, so a hidden field is as empty for it as on the caller's form.
import type { Call } from "../../call/call.ts";
import type { FormHandler } from "../../declarations/behaviour.ts";
import type { Field, Model } from "../../registry/model.ts";
import { Draft } from "../rows/draft.ts";
import { fieldsAlong } from "../rows/evaluate-pyson.ts";
import { fetchRows } from "../rows/fetch-rows.ts";
import { plainValue } from "../rows/row.ts";

type Listing = Pick<FormHandler, "depends">;

/** The paths that the handlers list, each as far as its first field that the user may not read. */
function hiddenPaths(
  { rights }: Call,
  model: Model,
  handlers: readonly Listing[],
): Field[][] {
  const isHidden = (field: Field): boolean =>
    field.name !== "id" && !rights.canField(field, "read");
  return handlers.flatMap(({ depends }) => depends)
    .map((name) => fieldsAlong(model, name))
    .map((path) => path.slice(0, path.findIndex(isHidden) + 1))
    .filter((path) => path.length);
}

/** Empties the hidden fields of a form and of its parents, and can put back what they held. */
export class Blinds {
  readonly #undoings: (() => void)[] = [];

  /** With `keepsHeld`, what a form holds has come from the client, and so is no secret. */
  constructor(private readonly call: Call, private readonly keepsHeld: boolean) {}

  async lower(draft: Draft, handlers: readonly Listing[]): Promise<void> {
    for (const path of hiddenPaths(this.call, draft.model, handlers)) await this.#hide(draft, path);
  }

  raise(): void {
    for (const undo of this.#undoings.splice(0).reverse()) undo();
  }

  async #hide(draft: Draft, [field, ...rest]: readonly Field[]): Promise<void> {
    if (rest.length) {
      const parent = await this.#parentOf(draft, field);
      if (parent) await this.#hide(parent, rest);
    } else if (!this.keepsHeld || !draft.values.has(field)) {
      this.#put(draft, field, field.type.link === "many" ? [] : null);
    }
  }

  /** The target of a link, as a form on which values can be laid. */
  async #parentOf(draft: Draft, link: Field): Promise<Draft | undefined> {
    const pointer = draft.values.has(link) || !draft.isSaved
      ? draft.values.get(link)
      : await plainValue((await fetchRows(this.call, draft.model, [draft]))[0], link);
    if (typeof pointer !== "number") return pointer as Draft | null ?? undefined;
    const parent = new Draft(link.related!, pointer);
    parent.isSavable = () => false;
    this.#put(draft, link, parent);
    return parent;
  }

  #put({ values }: Draft, field: Field, value: unknown): void {
    const { records } = this.call.work;
    const [wasHeld, former] = [values.has(field), values.get(field)];
    values.set(field, value);
    records.noteChange();
    this.#undoings.push(() => {
      // What a handler has set since stays.
      if (values.get(field) !== value) return;
      if (wasHeld) values.set(field, former);
      else values.delete(field);
      records.noteChange();
    });
  }
}

function allHandlers({ fields }: Model): FormHandler[] {
  return [...fields.values()].flatMap(({ handlers }) => [
    ...handlers.onChange,
    ...handlers.onChangeWith,
  ]);
}

/** Whether any handler of the model lists a field that the user may not read. */
export function hasBlinds(call: Call, model: Model): boolean {
  return hiddenPaths(call, model, allHandlers(model)).length > 0;
}

/** Runs handlers as the user's client would have them run: with hidden fields empty. */
export async function blinded(call: Call, draft: Draft, run: () => Promise<void>): Promise<void> {
  const blinds = new Blinds(call, false);
  await blinds.lower(draft, allHandlers(draft.model));
  await run().finally(() => blinds.raise());
}
