import { identifier, join, raw, type Sql, sql } from "../db/sql.ts";
import type { RecordSource } from "../declarations/behaviour.ts";
import { fieldOf } from "../registry/model.ts";
import type { Env } from "../typing/env.ts";
import { conditionOf } from "./condition.ts";
import type { Source } from "./source.ts";
import { tableOf } from "./table.ts";

/** What stands in for the table of a `query` model. Each source's records keep ids of their own. */
export function derivedTable(outer: Source): Sql {
  const { sources, fields } = outer.model;
  const stored = [...fields.values()].filter(({ column }) => column);
  const parts = sources.map((source, at) => {
    const { query, names } = "query" in source
      ? ownQuery(outer, source.query)
      : derivation(outer, source);
    const id = sources.length > 1 ? raw(`id * ${sources.length} + ${at}`) : raw("id");
    const columns = stored.map(({ name, column, type }) => {
      const value = name === "id" ? id : names.includes(name) ? column! : raw("null");
      return sql`(${value})::${raw(type.column!)} as ${column!}`;
    });
    return sql`select ${join(columns)} from (${query}) part`;
  });
  return sql`(${join(parts, " union all ")})`;
}

interface Part {
  readonly query: Sql;
  readonly names: readonly string[];
}

function ownQuery({ model, scope }: Source, query: (env: Env) => Sql): Part {
  const names = [...model.fields.values()].filter(({ isBase }) => !isBase).map(({ name }) => name);
  return { query: query(scope.trusted.env), names };
}

function derivation(
  outer: Source,
  { model, where, columns, sums }: Extract<RecordSource, { model: string }>,
): Part {
  const { env } = outer.scope.trusted;
  const source = outer.trusted().open(outer.scope.registry.model(model));
  const [keys, added] = [columns, sums].map((of) =>
    Object.entries(of?.(tableOf(source), env) ?? {}).filter(([, value]) => value)
  );
  const named = [...keys, ...added].map(([name, value]) =>
    sql`${value} as ${fieldOf(outer.model, name).column}`
  );
  const names = [...keys, ...added].map(([name]) => name);
  const records = sql`select ${join(names.includes("id") ? named : [source.id, ...named])}
    from ${source.from} where ${conditionOf(source, where?.(env) ?? [])}`;
  if (!sums) return { query: records, names };
  const groups = keys.map(([name]) => identifier(name));
  const totals = added.map(([name]) => sql`sum(${identifier(name)}) as ${identifier(name)}`);
  const query = sql`select ${
    join([sql`min(id) as id`, ...groups, ...totals])
  } from (${records}) records
    group by ${groups.length ? join(groups) : raw("()")} having count(*) > 0`;
  return { query, names };
}
