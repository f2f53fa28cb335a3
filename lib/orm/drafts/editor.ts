import type { Call } from "../../call/call.ts";
import { type Field, fieldOf, isWritable, type Model, parseValue } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { type Dictionary, distinct, entryOf, isDictionary } from "../../values/collections.ts";
import { idOf } from "../../values/identity.ts";
import { Draft, setLines } from "../rows/draft.ts";
import { rowsOfDrafts } from "../rows/fetch-rows.ts";
import { backingOf, plainValue, Row } from "../rows/row.ts";
import { declaredDefault } from "./defaults.ts";

interface LineEdits {
  readonly add?: unknown[];
  readonly update?: Dictionary[];
  readonly remove?: unknown[];
  readonly delete?: unknown[];
}

/** Applies handlers' changes to drafts, and remembers what each field held before. */
export class Editor {
  /** The former values. Undefined where the client had not sent the field. */
  readonly before = new Map<Draft, Map<Field, unknown>>();
  readonly deleted = new Set<Draft>();

  constructor(private readonly call: Call) {}

  /** Runs the handlers of a field that has changed. `form` is the draft's row. */
  async react(draft: Draft, form: Row, field: Field): Promise<void> {
    for (const { handle, depends } of field.handlers.onChange) {
      const changes = await handle(form, this.call.env);
      requireListed(draft.model, changes, depends);
      await this.apply(draft, changes);
    }
  }

  /** Runs the handlers that give a field its value. */
  async workOut(draft: Draft, form: Row, field: Field): Promise<void> {
    // The formula must answer anew, and not with what the form showed before.
    if (field.computation.sql && !isWritable(field)) draft.values.delete(field);
    for (const { handle, depends } of field.handlers.onChangeWith) {
      const value = await handle(form, this.call.env);
      requireListed(draft.model, { [field.name]: value }, depends);
      await this.set(draft, field, value);
    }
  }

  async apply(draft: Draft, changes: unknown): Promise<void> {
    for (const [name, value] of Object.entries(changes ?? {})) {
      if (value !== undefined && name !== "id") {
        await this.set(draft, fieldOf(draft.model, name), value);
      }
    }
  }

  async set(draft: Draft, field: Field, value: unknown): Promise<void> {
    if (field.type.link === "many") {
      const present = await this.#linesOf(draft, field);
      this.#note(draft, field, present);
      const isEdits = isDictionary(value);
      setLines(
        draft,
        field,
        await (isEdits ? this.#edit(field, present, value) : this.#replace(field, present, value)),
      );
    } else {
      this.#note(draft, field, draft.values.get(field));
      draft.values.set(field, parseValue(field, value));
    }
    this.call.work.records.noteChange();
  }

  /** Gives a draft the defaults of the fields that it lacks. */
  async fill(draft: Draft, fields: Iterable<Field>): Promise<void> {
    const lacking = [...fields].filter((field) => !draft.values.has(field));
    const values = await Promise.all(lacking.map((field) => declaredDefault(this.call, field)));
    for (const [at, field] of lacking.entries()) {
      if (values[at] !== undefined) await this.set(draft, field, values[at]);
    }
  }

  #note(draft: Draft, field: Field, value: unknown): void {
    const former = entryOf(this.before, draft, () => new Map());
    if (!former.has(field)) former.set(field, value);
  }

  async #linesOf(draft: Draft, field: Field): Promise<Draft[]> {
    if (draft.values.has(field)) return draft.linesOf(field);
    return (await storedLines(this.call, draft, field)).map((id) => new Draft(field.related!, id));
  }

  async #replace(field: Field, present: Draft[], items: unknown): Promise<Draft[]> {
    const lines = await this.#linesFrom(field, present, (items ?? []) as unknown[]);
    // A line that cannot exist without its form has nowhere to be removed to.
    if (field.links?.origin.required && !field.links.target) {
      const kept = new Set(lines);
      for (const line of present) if (!kept.has(line)) this.deleted.add(line);
    }
    return distinct(lines);
  }

  async #edit(field: Field, present: Draft[], edits: LineEdits): Promise<Draft[]> {
    const byId = new Map(present.map((line) => [line.id, line]));
    const find = (item: unknown): Draft => {
      const id = isDictionary(item) ? item.id : idOf(item, field.target);
      const line = byId.get(id as number);
      if (line) return line;
      throw new TypeError(`The field ${labelOf(field)} has no line ${id} on this form.`);
    };
    await Promise.all((edits.update ?? []).map((changes) => this.apply(find(changes), changes)));
    const deleted = (edits.delete ?? []).map(find);
    for (const line of deleted) this.deleted.add(line);
    const gone = new Set([...deleted, ...(edits.remove ?? []).map(find)]);
    const additions = (edits.add ?? []).map((item) => placed(field, item));
    const added = await this.#linesFrom(field, present, additions.map(([, item]) => item));
    const lines = present.filter((line) => !gone.has(line));
    const held = new Set(lines);
    for (const [at, [index]] of additions.entries()) {
      if (!held.has(added[at])) lines.splice(index === END ? lines.length : index, 0, added[at]);
      held.add(added[at]);
    }
    return lines;
  }

  async #linesFrom(field: Field, present: Draft[], items: unknown[]): Promise<Draft[]> {
    const model = field.related!;
    const byId = new Map(present.map((line) => [line.id, line]));
    return await Promise.all(items.map(async (item) => {
      const own = item instanceof Row ? backingOf(item).draft : undefined;
      if (own) return own;
      const id = idOf(isDictionary(item) ? item.id ?? new Draft(model).id : item, field.target)!;
      const isKnown = byId.has(id);
      const line = entryOf(byId, id, () => new Draft(model, id));
      if (isDictionary(item)) await this.apply(line, item);
      if (line.isNew && !isKnown) await this.fill(line, model.fields.values());
      return line;
    }));
  }
}

const END = -1;

/** An added line with its index. */
function placed(field: Field, item: unknown): [index: number, line: unknown] {
  if (!Array.isArray(item)) return [END, item];
  const [index, line] = item;
  if (Number.isInteger(index) && index >= END && item.length === 2) return [index, line];
  throw new TypeError(`Add to ${labelOf(field)} a line, or [index, line] with an index from 0.`);
}

/** Clients send only what a handler lists, so lines that it does not list would stay on the form. */
function requireListed(model: Model, changes: unknown, depends: readonly string[]): void {
  for (const [name, value] of Object.entries(changes ?? {})) {
    const links = model.fields.get(name)?.links;
    if (links && !links.target && Array.isArray(value) && !depends.includes(name)) {
      throw new TypeError(`A handler that replaces ${model.name}.${name} must list that field.`);
    }
    const added = links && isDictionary(value) ? (value as LineEdits).add : [];
    if (added?.some((item) => Array.isArray(item) && item[0] > 0) && !depends.includes(name)) {
      throw new TypeError(
        `A handler that adds to ${model.name}.${name} at an index must list that field.`,
      );
    }
  }
}

/** The ids of the lines that are stored for a form's list. */
export async function storedLines(
  call: Call,
  { model, id, isSaved }: Draft,
  list: Field,
): Promise<number[]> {
  // A computed list is only ever replaced whole, so its present lines are not worth a query.
  if (!isSaved || !list.links) return [];
  return await plainValue(rowsOfDrafts(call, [new Draft(model, id)])[0], list) as number[];
}
