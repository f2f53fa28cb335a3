import {
  compile,
  constant,
  identifier,
  inSchema,
  join,
  NOTHING,
  raw,
  shortName,
  type Sql,
  sql,
  type Statement,
  tableName,
} from "../../db/sql.ts";
import { inDictionaryOrder, trigramsOf } from "../../domain/text.ts";
import { foreignKeyName, spanCheckName } from "../../orm/validate/database-refusals.ts";
import { mistake } from "../../registry/mistake.ts";
import { type Field, isLink, isStored, isText, type Model } from "../../registry/model.ts";
import { indexedTexts, type SoughtTexts } from "../../registry/name-index.ts";
import type { Registry } from "../../registry/registry.ts";
import { groupBy } from "../../values/collections.ts";
import { sha256 } from "../../values/text.ts";
import type { Changes } from "../journal/changes.ts";
import { exclusionRules } from "./exclusions.ts";
import { type Fixture, fixturesIn, MARK } from "./introspect.ts";
import { storedFields, storedModels } from "./stored.ts";

interface Wanted extends Fixture {
  readonly create: Sql;
}

function wantedBy(registry: Registry): Wanted[] {
  const models = storedModels(registry);
  const sought = groupBy(models.flatMap(indexedTexts), ({ model }) => model);
  return models.flatMap((model) => fixturesOf(model, sought.get(model) ?? []));
}

function fixturesOf(model: Model, sought: readonly SoughtTexts[]): Wanted[] {
  const table = tableName(model.name);
  const fixture = (kind: Fixture["kind"], name: string, create: Sql): Wanted => {
    const statement = compile(create) as Statement;
    if (statement.parameters.length) {
      throw mistake(
        model.module,
        `constraint ${name}`,
        "write its values in the SQL itself, not as ${…}.",
      );
    }
    return { kind, table, name, create, mark: MARK + sha256(statement.text).slice(0, 16) };
  };
  const constraint = (name: string, rule: Sql): Wanted =>
    fixture(
      "constraint",
      name,
      sql`alter table ${model.table} add constraint ${identifier(name)} ${rule}`,
    );
  const index = (name: string, keys: Sql, isUnique = false, where?: Sql): Wanted => {
    const kind = raw(isUnique ? "unique index" : "index");
    const partial = where ? sql` where ${where}` : NOTHING;
    return fixture(
      "index",
      name,
      sql`create ${kind} ${identifier(name)} on ${model.table} (${keys})${partial}`,
    );
  };

  // Two models may seek the same texts.
  const trigrams = new Map(sought.map(({ texts }) => [
    shortName(`${table}_${[...texts.keys()].join("-")}_trigrams`),
    trigramsOf([...texts.values()]),
  ]));

  // Authors get no key: every write would then lock its user's row.
  const fields = storedFields(model).filter(({ isBase }) => !isBase);
  return [
    ...fields.filter(({ related }) => related && isStored(related)).map((field) => {
      const action = raw(field.ondelete === "RESTRICT" ? "NO ACTION" : field.ondelete!);
      return constraint(
        foreignKeyName(field),
        sql`foreign key (${field.column!}) references ${field.related!.table} on delete ${action}`,
      );
    }),
    ...fields.filter((field) => field.index || isLink(field))
      .map(({ name }) => index(shortName(`${table}_${name}_index`), identifier(name))),
    ...fields.filter(isSortedByIndex).map(({ name }) =>
      index(shortName(`${table}_${name}_order`), inDictionaryOrder(identifier(name)))
    ),
    // With a pending list, each search would read all that was written since the last vacuum.
    ...[...trigrams].map(([name, keys]) =>
      fixture(
        "index",
        name,
        sql`create index ${
          identifier(name)
        } on ${model.table} using gin (${keys}) with (fastupdate = off)`,
      )
    ),
    ...[...model.constraints].flatMap(([name, { unique, exclusion, index: keys, condition }]) => {
      if (exclusion) {
        const { order, apart } = exclusionRules(model, name, exclusion, condition);
        return [constraint(spanCheckName(name), order), constraint(name, apart)];
      }
      if (unique) return index(name, join(unique.map(identifier)), true, condition);
      return keys
        ? index(name, keys, false, condition)
        : constraint(name, sql`check (${condition!})`);
    }),
    ...model.cached
      ? [
        fixture(
          "trigger",
          "raise_epoch",
          sql`create trigger raise_epoch after insert or update or delete or truncate on ${model.table} execute function littoral.raise_epoch()`,
        ),
      ]
      : [],
  ];
}

// An index serves only its own collation, so an indexed text needs a second one to be sorted by.
function isSortedByIndex(field: Field): boolean {
  const { index, name, model } = field;
  const leadsUnique = [...model.constraints.values()].some(({ unique, condition }) =>
    unique?.[0] === name && !condition
  );
  return isText(field) && (index === true || leadsUnique && model.order[0]?.[0] === name);
}

function keyOf({ kind, table, name, mark }: Fixture): string {
  return [kind, table, name, mark].join(" ");
}

/** What COMMENT and DROP call it. */
function objectOf({ kind, table, name }: Fixture): Sql {
  return kind === "index"
    ? sql`index ${inSchema(name)}`
    : sql`${raw(kind)} ${identifier(name)} on ${inSchema(table)}`;
}

/** Drops the constraints, indexes and triggers that are no longer declared as they stand. */
export async function dropStaleFixtures(changes: Changes, registry: Registry): Promise<void> {
  const wanted = new Set(wantedBy(registry).map(keyOf));
  for (const fixture of await fixturesIn(changes.transaction)) {
    if (wanted.has(keyOf(fixture))) continue;
    const { kind, table, name } = fixture;
    const drop = kind === "constraint"
      ? sql`alter table ${inSchema(table)} drop constraint ${identifier(name)}`
      : sql`drop ${objectOf(fixture)}`;
    await changes.alter(`drop the ${kind} ${name} of ${table}`, [drop]);
  }
}

export async function addFixtures(changes: Changes, registry: Registry): Promise<void> {
  const present = new Set((await fixturesIn(changes.transaction)).map(keyOf));
  for (const fixture of wantedBy(registry)) {
    if (present.has(keyOf(fixture))) continue;
    await changes.alter(`add the ${fixture.kind} ${fixture.name} of ${fixture.table}`, [
      fixture.create,
      sql`comment on ${objectOf(fixture)} is ${constant(fixture.mark)}`,
    ], { wayOut: "Mend the declaration, or the records in a migration step." });
  }
}
