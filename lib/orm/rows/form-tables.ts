import type { Call } from "../../call/call.ts";
import { and, join, or, raw, type Sql, sql, TRUE, typed, typedList } from "../../db/sql.ts";
import { conditionOf } from "../../domain/condition.ts";
import { historyTable, holdsAt } from "../../domain/history.ts";
import { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { type Field, isReference, isStored, type Model } from "../../registry/model.ts";
import { entryOf } from "../../values/collections.ts";
import { columnsAsJson } from "./columns.ts";
import { Draft, draftsIn, idOfPointer, type Pointer } from "./draft.ts";

/** Tables as they would be if some forms were saved, so that a formula in SQL can answer for those. */
export class FormTables {
  readonly #drafts = new Map<Model, Map<number, Draft>>();
  /** For each table, the columns that the forms set, by id. */
  readonly #records = new Map<Model, Map<number, Map<Field, unknown>>>();
  /** The lists that the forms hold, each with its owners, whose stored lines do not count. */
  readonly #lists = new Map<Field, unknown[]>();

  constructor(private readonly call: Call, roots: readonly Draft[]) {
    const drafts = draftsIn(...roots);
    for (const draft of drafts) this.#addColumns(draft);
    for (const draft of drafts) this.#addLists(draft);
  }

  /** The form of a record that a formula has answered with, or else its id. */
  pointerTo(model: Model, id: number): Pointer {
    return this.#drafts.get(model)?.get(id) ?? id;
  }

  /** A statement that `write` writes on the model's table, in which every table shows the forms. */
  statement(model: Model, write: (source: Source) => Sql): Sql {
    const names = new Map([...this.#records.keys()].map((model, at) => [model, raw(`form${at}`)]));
    const forms = [...names].map(([model, name]) => sql`${name} as (${this.#forms(model)})`);
    const tables = new Map([...names].map(([model, name]) => [
      model,
      !isStored(model) ? name : sql`(${this.#others(model)} union all select * from ${name})`,
    ]));
    const source = Source.first(this.call, model, { tables, worded: this.#worded() });
    return sql`with ${join(forms)} ${write(source)}`;
  }

  /** For each translated field, the records whose forms have a text for it. */
  #worded(): Map<Field, number[]> {
    return new Map(
      [...this.#records].flatMap(([{ translated }, records]) =>
        translated.map((field) => [
          field,
          [...records.keys()].filter((id) => records.get(id)!.has(field)),
        ])
      ),
    );
  }

  #columnsOf(model: Model, id: number): Map<Field, unknown> {
    return entryOf(this.#recordsOf(model), id, () => new Map());
  }

  #recordsOf(model: Model): Map<number, Map<Field, unknown>> {
    return entryOf(this.#records, model, () => new Map());
  }

  #addColumns(draft: Draft): void {
    entryOf(this.#drafts, draft.model, () => new Map()).set(draft.id, draft);
    const columns = this.#columnsOf(draft.model, draft.id);
    for (const [field, value] of draft.values) {
      if (field.column) columns.set(field, value instanceof Draft ? value.id : value);
    }
  }

  #addLists({ model, id, values }: Draft): void {
    for (const [list, value] of values) {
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
      [...this.#recordsOf(model)].map(([id, columns]) => columnsAsJson(id, columns)),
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
