import { type Field, inverseOf, type Model } from "../../registry/model.ts";

/**
 * A record as it stands on a form: values laid over a stored record or, with a negative id, over
 * nothing. A many2one holds an id or a draft; a one2many or many2many holds drafts.
 */
export class Draft {
  readonly values = new Map<Field, unknown>();
  /** Whether its value for a field could be saved. Formulas go by no other. */
  isSavable: (field: Field) => boolean = () => true;

  constructor(readonly model: Model, readonly id: number = temporaryId()) {}

  clone(): Draft {
    const clone = new Draft(this.model, this.id);
    clone.isSavable = this.isSavable;
    for (const [field, value] of this.values) clone.values.set(field, value);
    return clone;
  }

  /** The lines that it holds in a list. None if it lacks the list. */
  linesOf(list: Field): Draft[] {
    return this.values.get(list) as Draft[] ?? [];
  }

  get isSaved(): boolean {
    return this.id >= 0 && this.model.kind !== "form";
  }

  /** Whether the server made it, so that the client has no id for it yet. */
  get isNew(): boolean {
    return this.id <= -TEMPORARY_IDS;
  }
}

// Clients number their unsaved lines from -1 down, and never get this far.
const TEMPORARY_IDS = 2 ** 30;
// From a random start, because a wizard's lines pass from one server to another.
let temporaryIds = Math.floor(Math.random() * TEMPORARY_IDS);

function temporaryId(): number {
  return -TEMPORARY_IDS - temporaryIds++ % TEMPORARY_IDS;
}

/** What a relation holds before its rows are fetched. */
export type Pointer = number | Draft;

export function idOfPointer(pointer: Pointer): number {
  return typeof pointer === "number" ? pointer : pointer.id;
}

/** A value that a draft holds, with an id in place of another draft. */
export function idOrValue(value: unknown): unknown {
  return value instanceof Draft ? value.id : value;
}

export function setLines(draft: Draft, field: Field, lines: Draft[]): void {
  draft.values.set(field, lines);
  const inverse = inverseOf(field);
  if (inverse?.related === draft.model) {
    for (const line of lines) {
      line.values.set(inverse, draft);
    }
  }
}

/** A copy of a draft and of all that it holds, by their originals. */
export function copiesOf(root: Draft): Map<Draft, Draft> {
  const copies = new Map([...draftsIn(root)].map((draft) => [draft, draft.clone()]));
  const copied = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(copied) : copies.get(value as Draft) ?? value;
  for (const { values } of copies.values()) {
    for (const [field, value] of values) values.set(field, copied(value));
  }
  return copies;
}

/** Some drafts and all that they hold, each once. */
export function draftsIn(...roots: readonly Draft[]): Set<Draft> {
  const drafts = new Set(roots);
  for (const draft of drafts) {
    for (const value of draft.values.values()) {
      for (const item of Array.isArray(value) ? value : [value]) {
        if (item instanceof Draft) drafts.add(item);
      }
    }
  }
  return drafts;
}
