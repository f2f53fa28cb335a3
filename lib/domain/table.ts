import { and, constant, identifier, join, raw, type Sql, sql } from "../db/sql.ts";
import { KEPT_VALUES } from "../registry/base-fields.ts";
import { type Field, fieldOf, isReference, isText } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import { SetupError } from "../values/errors.ts";
import { conditionOf } from "./condition.ts";
import { SqlLines } from "./lines.ts";
import { referenceTo } from "./references.ts";
import { ownRuleOf } from "./rules.ts";
import type { Source } from "./source.ts";
import { translatedValue } from "./translated.ts";

/** A field's value in SQL: its column, or the expression that computes it. */
export function valueOf(source: Source, field: Field): Sql {
  source.noteUse(field);
  const [saved, entered] = [savedValue(source, field), source.forms?.entered(field)];
  if (!entered) return saved;
  const key = sql`${source.id}::text`;
  return sql`(case when ${entered} ? ${key}
    then (${entered} ->> ${key})::${raw(field.type.column!)} else ${saved} end)`;
}

function savedValue(source: Source, field: Field): Sql {
  if (field.translate && field.column) return translatedValue(source, field);
  if (field.column) return sql`${source.alias}.${field.column}`;
  if (field.kept) return keptValue(source, field);
  if (!field.links) return sql`(${computed(source, field)})::${raw(field.type.column!)}`;
  const { target, from, link } = targetsOf(source, field);
  return sql`(select min(${target.id}) from ${from} where ${link})`;
}

function keptValue(source: Source, field: Field): Sql {
  const kept = sql`${source.alias}.${identifier(KEPT_VALUES)}`;
  const translations = isText(field) ? source.scope.languages : [];
  const keys = [...translations.map((code) => `${field.name}:${code}`), field.name];
  const type = raw(field.type.column!);
  return sql`(case when ${kept} ? ${constant(field.name)}
    then coalesce(${join(keys.map((key) => sql`${kept} ->> ${constant(key)}`))})::${type}
    else (${computed(source, field)})::${type} end)`;
}

function computed(source: Source, field: Field): Sql {
  const { sql: write } = field.computation;
  if (!write) throw new SetupError(`The field ${labelOf(field)} is computed by code, not by SQL.`);
  return write(tableOf(source), source.scope.trusted.env);
}

/** The targets of a relation: `select … from ${from} where ${link}` finds those of one record. */
export interface Targets {
  readonly target: Source;
  readonly from: Sql;
  readonly link: Sql;
}

export function targetsOf(source: Source, field: Field): Targets {
  const target = source.open(field.related!, momentOf(source, field));
  source.noteUse(field, target);
  const { from, link } = linkOf(source, field, target);
  if (!field.filter) return { target, from, link };
  return { target, from, link: and([link, conditionOf(target.trusted(), field.filter)]) };
}

function momentOf(source: Source, { model, datetimeField }: Field): Sql | undefined {
  if (!datetimeField) return source.moment;
  return sql`coalesce(${valueOf(source, fieldOf(model, datetimeField))}, ${
    source.moment ?? raw("'infinity'")
  })`;
}

function linkOf(source: Source, field: Field, target: Source): Omit<Targets, "target"> {
  const { links } = field;
  if (!links) {
    const link = field.type.link === "one"
      ? sql`${target.id} = ${valueOf(source, field)}`
      : sql`${target.id} in (${listedIds(source, field)})`;
    return { from: target.from, link };
  }
  const owner = isReference(links.origin) ? referenceTo(source.model, source.id) : source.id;
  if (!links.target) {
    return { from: target.from, link: sql`${valueOf(target, links.origin)} = ${owner}` };
  }
  const between = source.open(links.origin.model);
  return {
    from: sql`${between.from} join ${target.from}
      on ${target.id} = ${valueOf(between, links.target)}`,
    link: and([sql`${valueOf(between, links.origin)} = ${owner}`, ownRuleOf(between, "read")]),
  };
}

/** A query of the targets of a list that has no links: a computed one, or one of a `form` model. */
function listedIds(source: Source, field: Field): Sql {
  if (field.source || !source.forms) return computed(source, field);
  const entered = source.forms.entered(field) ?? raw("null::jsonb");
  return sql`select jsonb_array_elements(${entered} -> ${source.id}::text)::integer`;
}

const SOURCE = Symbol("source");

/** The table behind what `tableOf` gave. */
export function sourceOf(table: object): Source {
  return Reflect.get(table, SOURCE);
}

/** What modules write SQL with: see `Table`. `path` holds the many2ones that led here. */
export function tableOf(start: Source, path: readonly Targets[] = [], id: Sql = start.id): unknown {
  const source = start.trusted();
  const scalar = (field: Field): Sql =>
    path.length ? sql`(${selectAlong(path, valueOf(source, field))})` : valueOf(source, field);
  return new Proxy({}, {
    get(_, name) {
      if (name === "id") return id;
      if (name === SOURCE) return source;
      if (typeof name !== "string" || name === "then") return undefined;
      const field = fieldOf(source.model, name);
      if (field.type.link === "many") return new SqlLines(source, field, path, []);
      if (!field.type.link) return scalar(field);
      const step = targetsOf(source, field);
      if (!source.canJoin || !isAlwaysLinked(field)) {
        return tableOf(step.target, [...path, step], scalar(field));
      }
      source.join(step.target, step.from, step.link);
      return tableOf(step.target, [], scalar(field));
    },
  });
}

function isAlwaysLinked({ column, required, filter, related }: Field): boolean {
  return Boolean(column && required && !filter) && related!.kind !== "query" && !related!.history;
}

export function selectAlong(
  path: readonly Targets[],
  value: Sql,
  conditions: readonly Sql[] = [],
): Sql {
  const where = and([...path.map((step) => step.link), ...conditions]);
  return sql`select ${value} from ${join(path.map((step) => step.from))} where ${where}`;
}
