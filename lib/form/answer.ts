import type { Call } from "../call/call.ts";
import { splitReference } from "../fields/reference.ts";
import { type Draft, idOfPointer, idOrValue, type Pointer } from "../orm/rows/draft.ts";
import { type Field, inverseOf, isLink } from "../registry/model.ts";
import { type Dictionary, groupBy } from "../values/collections.ts";
import { sameValue } from "../values/compare.ts";
import type { Editor } from "../orm/drafts/editor.ts";
import { recordNames } from "./names.ts";

/** Writes drafts as clients read them. It leaves out what the caller may not see. */
export class Answer {
  readonly #links: { into: Dictionary; field: Field; model: string; id: number }[] = [];

  /** With `numbersLines`, new lines keep their ids, so that they are known when they come back. */
  constructor(private readonly call: Call, private readonly numbersLines: boolean = false) {}

  /** All of a draft's values, as defaults. */
  whole(draft: Draft, except?: Field): Dictionary {
    const values: Dictionary = {};
    for (const [field, value] of this.#visible(draft, except)) {
      if (field.type.link !== "many") this.#put(values, field, value);
      else {
        const lines = value as Draft[];
        const whole = (line: Draft): Dictionary =>
          identified(this.whole(line, inverseOf(field)), line, this.numbersLines);
        values[field.name] = areBare(lines, field) ? lines.map(({ id }) => id) : lines.map(whole);
      }
    }
    return values;
  }

  /** What the editor changed, at any depth. Fields in `always` are sent even if they are the same. */
  changes(editor: Editor, draft: Draft, always: readonly Field[] = [], except?: Field): Dictionary {
    const values: Dictionary = {};
    const former = editor.before.get(draft);
    for (const [field, value] of this.#visible(draft, except)) {
      const before = former?.get(field);
      if (field.type.link === "many") {
        const lines = this.#lineChanges(
          editor,
          field,
          (before ?? value) as Draft[],
          value as Draft[],
        );
        const isAsked = always.includes(field) || before !== undefined && !field.links;
        if (lines || isAsked) values[field.name] = lines ?? (value as Draft[]).map(({ id }) => id);
      } else if (always.includes(field) || former?.has(field) && !isSame(before, value)) {
        this.#put(values, field, value);
      }
    }
    return values;
  }

  /** Adds `"field.": {rec_name}` beside each link that was written. */
  async addNames(): Promise<void> {
    await Promise.all([...groupBy(this.#links, ({ model }) => model)].map(async ([name, links]) => {
      const model = this.call.registry.models.get(name);
      const names = model && await recordNames(this.call, model, links.map(({ id }) => id));
      for (const { into, field, id } of links) {
        if (names?.has(id)) into[`${field.name}.`] = { rec_name: names.get(id) };
      }
    }));
  }

  #visible(draft: Draft, except: Field | undefined): [Field, unknown][] {
    const { checks } = this.call;
    return [...draft.values].filter(([field]) =>
      field !== except && checks?.canSee(field) !== false
    );
  }

  #put(into: Dictionary, field: Field, value: unknown): void {
    into[field.name] = idOrValue(value);
    if (value === null || !isLink(field)) return;
    const [model, id] = field.related
      ? [field.target!, idOfPointer(value as Pointer)]
      : splitReference(value as string);
    if (id >= 0) this.#links.push({ into, field, model, id });
  }

  #lineChanges(editor: Editor, field: Field, before: Draft[], after: Draft[]): unknown {
    const [had, has] = [new Set(before), new Set(after)];
    const changesOf = (line: Draft): Dictionary => this.changes(editor, line, [], inverseOf(field));
    const gone = before.filter((line) => !has.has(line));
    const edits = {
      add: after.flatMap((line, at) =>
        had.has(line) ? [] : [[at, identified(changesOf(line), line)]]
      ),
      update: after.filter((line) => had.has(line)).map((line) =>
        identified(changesOf(line), line, true)
      )
        .filter((changes) => Object.keys(changes).length > 1),
      remove: gone.filter((line) => !editor.deleted.has(line)).map(({ id }) => id),
      delete: gone.filter((line) => editor.deleted.has(line)).map(({ id }) => id),
    };
    const made = Object.entries(edits).filter(([, list]) => list.length);
    if (!made.length) return undefined;
    const isPlainList = !inverseOf(field) && !edits.delete.length && areBare(after, field);
    return isPlainList ? after.map(({ id }) => id) : Object.fromEntries(made);
  }
}

// In place, because the names of links are added to these very objects later.
function identified(values: Dictionary, line: Draft, evenIfNew: boolean = false): Dictionary {
  return line.isNew && !evenIfNew ? values : Object.assign(values, { id: line.id });
}

/** Whether the lines are stored records with no values of the form's own. */
function areBare(lines: readonly Draft[], field: Field): boolean {
  const inverse = inverseOf(field);
  return lines.every((line) =>
    line.id >= 0 && [...line.values.keys()].every((each) => each === inverse)
  );
}

function isSame(before: unknown, after: unknown): boolean {
  return before !== undefined && sameValue(idOrValue(before), idOrValue(after));
}
