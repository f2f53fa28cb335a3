// `record.__class__`, and what it tells of a field.
import { Custom, tuple, type Value } from "../expression/value.ts";
import type { Field, Model } from "../registry/model.ts";
import { choicesOf, helpOf, titleOf } from "../registry/titles.ts";
import { type Awaitable, own } from "../values/collections.ts";
import type { Speaker } from "./speaker.ts";

interface Instance {
  readonly model: Model;
  read(key: string): Awaitable<Value>;
}

const PROPERTIES: Record<string, (field: Field) => Value> = {
  name: ({ name }) => name,
  string: titleOf,
  help: helpOf,
  required: ({ required }) => required === true,
  readonly: ({ readonly }) => readonly === true,
  selection: (field) => choicesOf(field)?.map((choice) => tuple(...choice)) ?? null,
};

/** These may depend on the record, as digits do on its unit. */
export const BOUNDS = ["digits", "size"] as const;

export const FIELD_ATTRIBUTES: readonly string[] = [...Object.keys(PROPERTIES), ...BOUNDS];

export class ModelClass extends Custom {
  readonly kind: string;

  constructor(private readonly record: Instance, private readonly speaker: Speaker) {
    super();
    this.kind = `the model ${record.model.name}`;
  }

  override attribute(name: string): Value | undefined {
    const { record, speaker } = this;
    if (name === "__name__") return record.model.name;
    const field = record.model.fields.get(name);
    return field && new FieldDescription(field, record, speaker);
  }
}

class FieldDescription extends Custom {
  readonly kind = "a field";

  constructor(
    private readonly field: Field,
    private readonly record: Instance,
    private readonly speaker: Speaker,
  ) {
    super();
  }

  override attribute(name: string): Awaitable<Value | undefined> {
    const { field, record, speaker } = this;
    if (BOUNDS.some((bound) => bound === name)) return record.read(`${field.name}:${name}`);
    const property = own(PROPERTIES, name);
    return property && speaker.within(() => property(field));
  }
}
