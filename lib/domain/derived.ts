import { identifier, join, raw, type Sql, sql } from "../db/sql.ts";
import type { RecordSource } from "../declarations/behaviour.ts";
import { fieldOf, type Model } from "../registry/model.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { conditionOf } from "./condition.ts";
import { type Forms, type Scope, Source } from "./source.ts";
import { tableOf } from "./table.ts";

/** What stands in for the table of a `query` model. Each source's records keep ids of their own. */
export function derivedTable(scope: Scope, model: Model, forms?: Forms): Sql {
  const { sources, fields } = model;
  const stored = [...fields.values()].filter(({ column }) => column);
  const declared = stored.filter(({ isBase }) => !isBase).map(({ name }) => name);
  const parts = sources.map((source, at) => {
    const { query, names } = "query" in source
      ? { query: source.query(scope.env), names: declared }
      : derivation(scope, model, source, forms);
    const id = sources.length > 1 ? raw(`id * ${sources.length} + ${at}`) : raw("id");
    const columns = stored.map(({ name, column, type }) => {
      const value = name === "id" ? id : names.includes(name) ? column! : raw("null");
      return sql`(${value})::${raw(type.column!)} as ${column!}`;
    });
    return sql`select ${join(columns)} from (${query}) part`;
  });
  return sql`(${join(parts, " union all ")})`;
}

function derivation(
  scope: Scope,
  model: Model,
  { model: origin, where, columns, sums }: Extract<RecordSource, { model: string }>,
  forms: Forms | undefined,
): { query: Sql; names: string[] } {
  const { env, registry } = scope;
  const source = Source.first(scope, registry.model(origin), { forms });
  const [[keys, added], joins] = source.joining(() =>
    [columns, sums].map((of) =>
      Object.entries(of?.(tableOf(source), env) ?? {}).filter(([, value]) => value)
    )
  );
  const values = Object.entries({ id: source.id, ...Object.fromEntries([...keys, ...added]) });
  const names = values.map(([name]) => name);
  const named = values.map(([name, value]) => sql`${value} as ${columnOf(model, name)}`);
  const records = sql`select ${join(named)}
    from ${source.from}${joins} where ${conditionOf(source, where?.(env) ?? [])}`;
  if (!sums) return { query: records, names };
  const groups = keys.map(([name]) => identifier(name));
  const outputs = names.map((name) => {
    const column = identifier(name);
    if (name === "id") return sql`min(id) as id`;
    return added.some(([each]) => each === name) ? sql`sum(${column}) as ${column}` : column;
  });
  const query = sql`select ${join(outputs)} from (${records}) records
    group by ${groups.length ? join(groups) : raw("()")} having count(*) > 0`;
  return { query, names };
}

function columnOf(model: Model, name: string): Sql {
  const { column } = fieldOf(model, name);
  if (column) return column;
  throw new InputError(msg('from() cannot give "{name}", which is computed or a list.', { name }));
}
