import type { Call } from "../../call/call.ts";
import {
  and,
  join,
  literal,
  or,
  raw,
  type Sql,
  sql,
  TRUE,
  typed,
  typedList,
} from "../../db/sql.ts";
import { conditionOf } from "../../domain/condition.ts";
import { historyTable, holdsAt } from "../../domain/history.ts";
import { type Forms, Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import {
  type Field,
  isReference,
  isStored,
  isWritable,
  type Model,
  parseValue,
} from "../../registry/model.ts";
import { type Dictionary, entryOf } from "../../values/collections.ts";
import { columnsAsJson } from "./columns.ts";
import { Draft, draftsIn, idOfPointer, idOrValue, type Pointer } from "./draft.ts";

/** Tables as they would be if some forms were saved, so that a formula in SQL can answer for those. */
export class FormTables implements Forms {
  readonly #drafts = new Map<Model, Map<number, Draft>>();
  /** For each table, the columns that the forms set, by id. */
  readonly #records = new Map<Model, Map<number, Map<Field, unknown>>>();
  /** The lists that the forms hold, each with its owners, whose stored lines do not count. */
  readonly #lists = new Map<Field, unknown[]>();
  readonly #entered = new Map<Field, Dictionary>();

  constructor(private readonly call: Call, roots: readonly Draft[]) {
    // A line may come again among its parent's lines. The one that is being edited goes last, and wins.
    const drafts = [...draftsIn(...roots)].filter(({ model }) => model.kind !== "query").reverse();
    for (const draft of drafts) this.#addValues(draft);
    for (const draft of drafts) this.#addLists(draft);
  }

  /** The form of a record that a formula has answered with, or else its id. */
  pointerTo(model: Model, id: number): Pointer {
    return this.#drafts.get(model)?.get(id) ?? id;
  }

  /** A statement that `write` writes on the model's table, in which every table shows the forms. */
  statement(model: Model, write: (source: Source) => Sql): Sql {
    const forms = [...this.#records.keys()].map((model) =>
      sql`${this.#nameOf(model)} as (${this.#forms(model)})`
    );
    const query = write(Source.first(this.call, model, { forms: this }));
    return forms.length ? sql`with ${join(forms)} ${query}` : query;
  }

  table(model: Model): Sql | undefined {
    if (!this.#records.has(model)) {
      return model.kind === "form" ? sql`(${this.#forms(model)})` : undefined;
    }
    const name = this.#nameOf(model);
    return isStored(model) ? sql`(${this.#others(model)} union all select * from ${name})` : name;
  }

  entered(field: Field): Sql | undefined {
    const values = this.#entered.get(field);
    return values && typed(values, "jsonb");
  }

  #nameOf(model: Model): Sql {
    return raw(`form${[...this.#records.keys()].indexOf(model)}`);
  }

  #columnsOf(model: Model, id: number): Map<Field, unknown> {
    return entryOf(this.#recordsOf(model), id, () => new Map());
  }

  #recordsOf(model: Model): Map<number, Map<Field, unknown>> {
    return entryOf(this.#records, model, () => new Map());
  }

  #addValues(draft: Draft): void {
    const { model, id, isSaved } = draft;
    entryOf(this.#drafts, model, () => new Map()).set(id, draft);
    const columns = this.#columnsOf(model, id);
    for (const field of isSaved ? [] : model.eager) {
      if (columns.has(field) || typeof field.default === "function") continue;
      columns.set(field, parseValue(field, field.default));
    }
    for (const [field, held] of savableValues(draft)) {
      const value = idOrValue(held);
      if (field.column) columns.set(field, value);
      if (!this.#isBeyondColumns(field)) continue;
      entryOf(this.#entered, field, (): Dictionary => ({}))[id] = field.type.column
        ? literal(value, field.type.column)
        : (value as Pointer[]).map(idOfPointer);
    }
  }

  /** A translation, a property, a settable field, or a list of a `form` model. */
  #isBeyondColumns(field: Field): boolean {
    if (field.column) return field.translate === true && this.call.languages.length > 0;
    if (field.links || !isWritable(field)) return false;
    return field.type.link !== "many" || !field.source;
  }

  #addLists(draft: Draft): void {
    const { model, id } = draft;
    for (const [list, value] of savableValues(draft)) {
      if (!list.links || !isStored(list.links.origin.model)) continue;
      const { origin, target } = list.links;
      const owner = isReference(origin) ? `${model.name},${id}` : id;
      entryOf(this.#lists, list, () => []).push(owner);
      this.#recordsOf(origin.model);
      for (const line of [value ?? []].flat() as Pointer[]) {
        const link = this.#columnsOf(
          origin.model,
          target ? new Draft(origin.model).id : idOfPointer(line),
        );
        link.set(origin, owner);
        if (target) link.set(target, idOfPointer(line));
      }
    }
  }

  #forms(model: Model): Sql {
    const records = typed(
      [...this.#records.get(model) ?? []].map(([id, columns]) => columnsAsJson(id, columns)),
      "jsonb",
    );
    if (!isStored(model)) {
      const columns = model.eager.map(({ column, type }) => sql`${column!} ${raw(type.column!)}`);
      return sql`select * from jsonb_to_recordset(${records}) form(${join(columns)})`;
    }
    const { moment } = this.call.open(model);
    const [table, isShown] = moment && model.history
      ? [historyTable(model), holdsAt(moment)]
      : [model.table, TRUE];
    return sql`select form.* from jsonb_array_elements(${records}) given
      left join ${table} stored on stored.id = (given ->> 'id')::integer and ${isShown},
      jsonb_populate_record(stored, given) form`;
  }

  /** The stored records that no form stands for, and that no form has taken off a list. */
  #others(model: Model): Sql {
    const source = Source.first(this.call, model, { prefix: "other" });
    const replaced = [...this.#lists].filter(([{ links }]) => links!.origin.model === model).map(
      ([{ links, filter }, owners]) => {
        const { origin, target } = links!;
        const isOwned = sql`${valueOf(source, origin)} = any(${
          typedList(owners, origin.type.column!)
        })`;
        return and([isOwned, filter && !target ? conditionOf(source, filter) : TRUE]);
      },
    );
    const isShown = sql`${source.id} = any(${
      typedList([...this.#recordsOf(model).keys()], "integer")
    })`;
    return sql`select * from ${source.from} where (${or([isShown, ...replaced])}) is not true`;
  }
}

function savableValues({ values, isSavable }: Draft): [Field, unknown][] {
  return [...values].filter(([field]) => isSavable(field));
}
