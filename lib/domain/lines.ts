import { raw, type Sql, sql } from "../db/sql.ts";
import type { Field } from "../registry/model.ts";
import { orderOf } from "./order.ts";
import type { Source } from "./source.ts";
import { selectAlong, tableOf, type Targets, targetsOf } from "./table.ts";

type OfLine = (line: unknown) => Sql;

/** What `Lines` promises to modules. */
export class SqlLines {
  constructor(
    private readonly source: Source,
    private readonly field: Field,
    private readonly path: readonly Targets[],
    private readonly conditions: readonly OfLine[],
  ) {}

  where(condition: OfLine): SqlLines {
    return new SqlLines(this.source, this.field, this.path, [...this.conditions, condition]);
  }

  some(condition?: OfLine): Sql {
    return sql`exists (${(condition ? this.where(condition) : this).select(() => raw("1"))})`;
  }

  none(condition?: OfLine): Sql {
    return sql`(not ${this.some(condition)})`;
  }

  count(): Sql {
    return sql`(${this.select(() => raw("count(*)"))})`;
  }

  sum(value: OfLine): Sql {
    return sql`(${this.select((line) => sql`coalesce(sum(${value(line)}), 0)`)})`;
  }

  min(value: OfLine): Sql {
    return sql`(${this.select((line) => sql`min(${value(line)})`)})`;
  }

  max(value: OfLine): Sql {
    return sql`(${this.select((line) => sql`max(${value(line)})`)})`;
  }

  highest(value: OfLine): Sql {
    return this.#query((line, { id, rank }, select) =>
      sql`(${select(id)} order by ${value(line)} desc nulls last, ${rank} desc limit 1)`
    );
  }

  first(value: OfLine): Sql {
    const { order } = this.field;
    return this.#query((line, target, select) =>
      sql`(${select(value(line))} order by ${orderOf(target, order)} limit 1)`
    );
  }

  collect(list: (line: unknown) => SqlLines): Sql {
    return this.#query((line, _target, select) =>
      select(sql`unnest(array(${list(line).select((each) => (each as { id: Sql }).id)}))`)
    );
  }

  select(value: OfLine): Sql {
    return this.#query((line, _target, select) => select(value(line)));
  }

  // Each use takes a new alias, so that one may stand inside another.
  #query(write: (line: unknown, target: Source, select: (value: Sql) => Sql) => Sql): Sql {
    const step = targetsOf(this.source, this.field);
    const line = tableOf(step.target);
    const conditions = this.conditions.map((condition) => sql`(${condition(line)})`);
    return write(
      line,
      step.target,
      (value) => selectAlong([...this.path, step], value, conditions),
    );
  }
}
