// A many2one that is `showing` gives its model a computed field for each of its target's.
import type { Sql } from "../db/sql.ts";
import type { ModelName } from "../typing/models.ts";
import type { Lines } from "../typing/table.ts";
import type { Dictionary } from "../values/collections.ts";
import { addField, hasGetter } from "./merge-models.ts";
import type { Field, Model } from "./model.ts";

type Members = Record<string, unknown>;

/** Adds those that are missing, so that each module finds the fields of all before it. */
export function addShownFields(model: Model, models: ReadonlyMap<string, Model>): void {
  for (const link of [...model.fields.values()].filter(({ showsTarget }) => showsTarget)) {
    for (const original of models.get(link.target!)?.fields.values() ?? []) {
      const {
        name,
        type,
        string,
        help,
        target,
        order,
        format,
        converter,
        filename,
        schemaModel,
        states,
      } = original;
      if (model.fields.has(name) || type.secret) continue;
      const invisible = states?.invisible === undefined
        ? undefined
        : { invisible: states.invisible };
      const attributes = {
        type,
        string,
        help,
        target,
        order,
        format,
        converter,
        filename,
        schemaModel,
        states: invisible,
      };
      addField(model, { name: original.module }, name, {
        ...attributes,
        source: "computed",
        readonly: true,
      }, false);
      Object.assign(model.fields.get(name)!, { original, shownBy: link });
    }
    if (!link.handlers.onChange.length) {
      link.handlers.onChange.push({
        depends: [link.name],
        handle: (form) => valuesShown(link, form as Members),
      });
    }
  }
}

/** Takes from the original what any module may have changed, and says how to get it. */
export function followOriginal(field: Field): void {
  const { original, name, computation } = field;
  const { selection, sort, digits, handlers } = original!;
  const link = field.shownBy!.name;
  Object.assign(field, { selection, sort, digits });
  field.handlers.choices.push(...handlers.choices);
  if (hasGetter(computation)) return;
  if (original!.source === "computed" && !original!.computation.sql && !original!.original) {
    const search = (
      operator: string,
      operand: unknown,
    ): unknown => [[`${link}.${name}`, operator, operand]];
    const get = async (row: unknown): Promise<unknown> =>
      (await (row as Members)[link] as Members | null)?.[name];
    return void Object.assign(computation, { get, search: original!.computation.search && search });
  }
  Object.assign(computation, {
    live: false,
    sql: (table: Record<string, Members>) => asSql(field, table[link][name]),
  });
}

function asSql({ type }: Field, value: unknown): Sql {
  if (type.link === "many") return (value as Lines<ModelName>).select(({ id }) => id);
  return type.link ? (value as { id: Sql }).id : value as Sql;
}

async function valuesShown(link: Field, form: Members): Promise<Dictionary> {
  const target = await form[link.name] as Members | null;
  const shown = [...link.model.fields.values()].filter(({ shownBy, type }) =>
    shownBy === link && type.name !== "binary"
  );
  return Object.fromEntries(
    await Promise.all(shown.map(async ({ name }) => [name, await target?.[name] ?? null])),
  );
}
