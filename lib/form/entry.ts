// Does on the server what a client does between a user's typing and the save.
import type { Call } from "../call/call.ts";
import { discarding } from "../call/savepoint.ts";
import { blinded, hasBlinds } from "../orm/drafts/blinds.ts";
import { Editor } from "../orm/drafts/editor.ts";
import { sourcesOf, updateFollowers } from "../orm/drafts/followers.ts";
import { visibleLines } from "../orm/read/search.ts";
import { Draft, setLines } from "../orm/rows/draft.ts";
import { holds } from "../orm/locks/holds.ts";
import { fetchRows } from "../orm/rows/fetch-rows.ts";
import { plainValue, type Row } from "../orm/rows/row.ts";
import { type Field, isWritable } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import { allEnded, distinct, entryOf } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { readyForFormulas } from "./formulas.ts";
import { formsIn, guardTyped, type Typed, type TypedList } from "./typed.ts";

/** What has happened to a form and its lines. */
export interface Entered {
  /** For each form, the fields that were typed or that handlers have set, with what they held. */
  readonly before: Map<Draft, Map<Field, unknown>>;
  /** The lines that left their list to be deleted. */
  readonly deleted: Set<Draft>;
  /** What was typed on each form. */
  readonly typed: Map<Draft, Typed>;
}

/**
 * Types values on a form, and runs the handlers that this sets off. What was typed wins over what
 * they propose. A blank form first gets its defaults. Whatever handlers write is undone.
 */
export async function enter(
  call: Call,
  draft: Draft,
  typed: Typed,
  { isBlank }: { readonly isBlank: boolean },
): Promise<Entered> {
  await guardTyped(call, typed);
  const models = distinct(formsIn(typed).map(({ draft }) => draft.model));
  // Lines share their form, and one must not raise the blinds that another has lowered on it.
  const entry = new Entry(call, models.some((model) => hasBlinds(call, model)));
  readyForFormulas(call, draft);
  await discarding(call.work, () => entry.fillIn(draft, typed, isBlank));
  return entry;
}

class Entry implements Entered {
  readonly before = new Map<Draft, Map<Field, unknown>>();
  readonly deleted = new Set<Draft>();
  readonly typed = new Map<Draft, Typed>();

  constructor(private readonly call: Call, private readonly takesTurns: boolean) {}

  async fillIn(draft: Draft, typed: Typed, isBlank: boolean): Promise<void> {
    const { values, lists } = typed;
    this.typed.set(draft, typed);
    if (isBlank) await this.#fillBlank(draft, typed);
    const defaulted = isBlank ? [...draft.values.keys()].filter((field) => !values.has(field)) : [];
    const changed = isBlank ? [...values.keys()] : await this.#differing(draft, typed);
    const [form] = await fetchRows(this.call, draft.model, [draft]);
    await Promise.all([...lists.keys()].map((list) => this.#open(draft, form, list)));
    await this.#edit(async (editor) => {
      for (const field of changed) await editor.set(draft, field, values.get(field));
    });
    await this.#react(draft, form, [...defaulted, ...changed]);
    for (const [list, lines] of lists) await this.#fillList(draft, list, lines);
    await this.#react(draft, form, [...lists.keys()]);
  }

  /** Lines that are typed take the place of a list's blank line, as they would fill it in. */
  async #fillBlank(draft: Draft, { lists }: Typed): Promise<void> {
    const fields = [...draft.model.fields.values()];
    const lacksLine = (field: Field): boolean =>
      Boolean(field.blankLine) && !lists.has(field) && !draft.values.has(field) &&
      this.call.rights.can(field.related!, "create");
    for (const list of fields.filter(lacksLine)) {
      await this.#edit((editor) => editor.set(draft, list, [{}]));
    }
    await new Editor(this.call.trusted).fill(draft, fields);
  }

  /** A value that is typed again sets nothing off. A hidden one must not be found out that way. */
  async #differing(draft: Draft, { values }: Typed): Promise<Field[]> {
    const held = await Promise.all(
      [...values].map(([field, value]) =>
        this.call.rights.canSee(field) && !field.type.secret &&
        holds(this.call, draft, field, value)
      ),
    );
    return [...values.keys()].filter((_, at) => !held[at]);
  }

  /** Puts on a saved record's form the lines that its user would see. */
  async #open(draft: Draft, form: Row, list: Field): Promise<void> {
    if (!draft.isSaved || draft.values.has(list)) return;
    const ids = list.links
      ? (await visibleLines(this.call, list, [draft.id])).get(draft.id)!
      : await plainValue(form, list) as number[] ?? [];
    setLines(draft, list, ids.map((id) => new Draft(list.related!, id)));
  }

  async #react(draft: Draft, form: Row, fields: readonly Field[]): Promise<void> {
    if (!fields.length) return;
    const { call } = this;
    const { values, lists } = this.typed.get(draft)!;
    const handle = async (run: (editor: Editor) => Promise<void>): Promise<void> => {
      await blinded(call, draft, () => this.#edit(run));
      for (const [field, value] of values) draft.values.set(field, value);
      call.work.records.noteChange();
    };
    for (const field of fields.filter(({ handlers }) => handlers.onChange.length)) {
      await handle(async (editor) => {
        await editor.react(draft, form, field);
        await updateFollowers(call.trusted, editor);
      });
    }
    const isStirred = (source: Field): boolean =>
      fields.includes(source) || Boolean(this.before.get(draft)?.has(source));
    for (const field of draft.model.fields.values()) {
      const isKept = isWritable(field) || draft.values.has(field);
      if (!isKept || !field.handlers.onChangeWith.length) continue;
      if (values.has(field) || lists.has(field) || !sourcesOf(call, field).some(isStirred)) {
        continue;
      }
      await handle((editor) => editor.workOut(draft, form, field));
    }
  }

  async #fillList(draft: Draft, list: Field, { plan, created, written }: TypedList): Promise<void> {
    const present = draft.linesOf(list);
    const known = new Map(present.map((line) => [line.id, line]));
    for (const id of plan.adds) entryOf(known, id, () => new Draft(list.related!, id));
    const lineOf = (id: number): Draft => {
      const line = known.get(id);
      if (line) return line;
      throw new InputError(
        msg("The field {field} has no line {id}.", { field: labelOf(list), id }),
      );
    };
    const cleared = plan.clears ? present.filter(({ id }) => !plan.adds.has(id)) : [];
    const deleted = [...[...plan.deletes].map(lineOf), ...plan.clears === "delete" ? cleared : []];
    const gone = new Set([...cleared, ...deleted, ...[...plan.removes].map(lineOf)]);
    const fresh = created.map(() => new Draft(list.related!));
    for (const line of deleted) this.deleted.add(line);
    for (const line of fresh) readyForFormulas(this.call, line);
    this.#note(draft, list, present);
    setLines(draft, list, [...[...known.values()].filter((line) => !gone.has(line)), ...fresh]);
    this.call.work.records.noteChange();

    for (const typed of written) await this.fillIn(lineOf(typed.draft.id), typed, false);
    const fill = (line: Draft, at: number): Promise<void> => this.fillIn(line, created[at], true);
    if (!this.takesTurns) return await allEnded(fresh.map(fill));
    for (const [at, line] of fresh.entries()) await fill(line, at);
  }

  /** Each step has an editor of its own, since followers go by all that their editor has changed. */
  async #edit(run: (editor: Editor) => Promise<void>): Promise<void> {
    const editor = new Editor(this.call.trusted);
    await run(editor);
    for (const line of editor.deleted) this.deleted.add(line);
    for (const [draft, former] of editor.before) {
      for (const [field, value] of former) this.#note(draft, field, value);
    }
  }

  #note(draft: Draft, field: Field, value: unknown): void {
    const former = entryOf(this.before, draft, () => new Map());
    if (!former.has(field)) former.set(field, value);
  }
}
