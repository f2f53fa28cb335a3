import { type Field, fieldOf, inverseOf, parseValue } from "../../registry/model.ts";
import { isLockable } from "../../registry/screen-states.ts";
import { type Dictionary, withoutUndefined } from "../../values/collections.ts";
import { copyAsCreation, linesAfter, parseOperations } from "../drafts/operations.ts";
import { Draft, setLines } from "../rows/draft.ts";

/** How far a user has got with a form's lists: nowhere, lines taken off, or new ones put on too. */
export type Stage = "untouched" | "cleared" | "filled";

/** A client's values for one record, beside the form on which a user would have entered them. */
export class Edit {
  /** What was sent. A list has its operations. */
  readonly values = new Map<Field, unknown>();
  /** The lines that it creates or writes. */
  readonly lines = new Map<Field, Edit[]>();
  /** The fields that were sent, and that no user has yet been found able to edit. */
  readonly barred = new Set<Field>();
  /** Those of them that change, and that no handler has yet been found to change so. */
  readonly unexplained = new Set<Field>();
  /** The form before anything was entered. */
  readonly former: Draft;

  constructor(readonly draft: Draft) {
    this.former = new Draft(draft.model, draft.id);
  }

  /** The edit that a create's or a write's values make. */
  static of(draft: Draft, sent: Dictionary): Edit {
    const edit = new Edit(draft);
    for (const [name, value] of Object.entries(withoutUndefined(sent))) {
      const field = fieldOf(draft.model, name);
      if (field.type.link !== "many") edit.send(field, parseValue(field, value));
      else edit.send(field, value, editsOfLines(field, value));
    }
    return edit;
  }

  send(field: Field, value: unknown, lines?: Edit[]): void {
    this.values.set(field, value);
    if (isLockable(field)) this.barred.add(field);
    if (!lines) return;
    this.lines.set(field, lines);
    this.showTo(field, this.draft);
  }

  /** Lets the lines of a list see this draft as the form that holds them. */
  showTo(list: Field, form: Draft): void {
    const inverse = inverseOf(list);
    if (!inverse?.related) return;
    for (const { draft } of this.lines.get(list)!) draft.values.set(inverse, form);
  }

  /** Itself, and its lines at any depth. */
  get all(): Edit[] {
    return [this, ...[...this.lines.values()].flat().flatMap((line) => line.all)];
  }

  /** The lists whose lines a user could edit. Any other is judged as a whole. */
  get openLists(): [Field, Edit[]][] {
    return [...this.lines].filter(([list]) => !this.barred.has(list));
  }

  /** Itself, and the lines of its open lists at any depth. */
  get reachable(): Edit[] {
    return [
      this,
      ...this.openLists.flatMap(([, lines]) => lines.flatMap((line) => line.reachable)),
    ];
  }

  get isSuspect(): boolean {
    return this.reachable.some(({ unexplained }) => unexplained.size);
  }

  /** Puts on the form what is accounted for. */
  enter(stage: Stage = "filled"): void {
    for (const [field, value] of this.values) {
      const isParent = this.draft.values.get(field) instanceof Draft;
      if (isParent || this.unexplained.has(field) || this.lines.has(field)) continue;
      this.draft.values.set(field, value);
    }
    if (stage === "untouched") return;
    for (const [list] of this.openLists) setLines(this.draft, list, this.#linesAt(list, stage));
  }

  #linesAt(list: Field, stage: Stage): Draft[] {
    const stored = this.former.linesOf(list).filter(({ isSaved }) => isSaved).map(({ id }) => id);
    const edited = this.lines.get(list)!.map(({ draft }) => draft);
    const byId = new Map(edited.map((line) => [line.id, line]));
    const lineOf = (id: number): Draft => byId.get(id) ?? new Draft(list.related!, id);
    const ids = new Set(linesAfter(parseOperations(list, this.values.get(list)), stored));
    if (stage === "cleared") return stored.filter((id) => ids.has(id)).map(lineOf);
    return [...[...ids].map(lineOf), ...edited.filter(({ isSaved }) => !isSaved)];
  }
}

function editsOfLines(list: Field, operations: unknown): Edit[] {
  const model = list.related!;
  const { creates, copies, writes } = parseOperations(list, operations);
  const made = [...creates, ...copies.map(({ values }) => copyAsCreation(model, values))];
  // The list says whose a new line is, whatever was sent.
  const unowned = list.inverse ? { [list.inverse]: undefined } : {};
  return [
    ...made.map((values) => Edit.of(new Draft(model), { ...values, ...unowned })),
    ...writes.flatMap(({ rows, values }) =>
      rows.map((id) => Edit.of(new Draft(model, id), values))
    ),
  ];
}
