// The values of `kept` formulas are stored as a record freezes, with those of its lines.
import type { Call } from "../../call/call.ts";
import { constant, identifier, join, settle, type Sql, sql } from "../../db/sql.ts";
import { freezersOf, isFrozen } from "../../domain/freezers.ts";
import type { Descent } from "../../domain/holders.ts";
import { referenceTo } from "../../domain/references.ts";
import type { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { KEPT_VALUES } from "../../registry/base-fields.ts";
import { type Field, isReference, isText, type Model } from "../../registry/model.ts";
import { entryOf } from "../../values/collections.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";

/** Follows a change of state. Its statements travel with the next, and cost no round trip. */
export async function keepFormulas(
  call: Call,
  model: Model,
  ids: readonly number[],
): Promise<void> {
  const keeping = keepersOf(call, model);
  if (!keeping.length) return;
  const owners = (frozen: Sql): Sql =>
    sql`select id from ${model.table} where id = any(${ids}) and ${frozen}`;
  const [frozen, thawed] = [owners(isFrozen(model)), owners(sql`(${isFrozen(model)}) is not true`)];
  const column = identifier(KEPT_VALUES);
  for (const { model: keeper, lists } of keeping) {
    const source = call.trusted.open(keeper);
    call.transaction.defer(sql`update ${keeper.table} set ${column} = null
      where id in (${linesBelow(lists, thawed)}) and ${column} is not null`);
    call.transaction.defer(
      await settle(sql`update ${source.from} set ${column} = ${valuesOf(call, source)}
      where ${source.id} in (${linesBelow(lists, frozen)}) and ${source.alias}.${column} is null`),
    );
  }
  call.work.records.noteChange();
}

interface Keeper {
  readonly model: Model;
  readonly lists: Descent;
}

const KEEPERS = new WeakMap<Model, Keeper[]>();

/** The lowest lines come first, so that those above them add up what is kept already. */
function keepersOf({ registry }: Call, owner: Model): Keeper[] {
  return entryOf(KEEPERS, owner, () => {
    const models = [...registry.models.values()].filter(({ fields }) => fields.has(KEPT_VALUES));
    const keepers = models.flatMap((model) =>
      freezersOf(model).filter((freezer) => freezer.model === owner)
        .map(({ lists }) => ({ model, lists }))
    );
    return keepers.sort((left, right) => right.lists.length - left.lists.length);
  });
}

function linesBelow(lists: Descent, owners: Sql): Sql {
  return lists.reduce((above, { model, links }) => {
    const { origin } = links!;
    const pointer = isReference(origin) ? referenceTo(model, sql`above.id`) : sql`above.id`;
    return sql`select line.id from (${above}) above(id)
      join ${origin.model.table} line on line.${origin.column!} = ${pointer}`;
  }, owners);
}

/** A text is kept in each language that users may choose. */
function valuesOf({ catalog }: Call, source: Source): Sql {
  const others = catalog.languages.all.filter(({ code, translatable }) =>
    translatable && code !== SOURCE_LANGUAGE
  );
  const entry = (key: string, field: Field, language: string): Sql =>
    sql`jsonb_build_object(${constant(key)}, (${
      valueOf(source.inLanguage(language), field)
    })::text)`;
  const entries = [...source.model.fields.values()].filter(({ kept }) => kept).flatMap((field) => [
    entry(field.name, field, SOURCE_LANGUAGE),
    ...(isText(field) ? others : []).map(({ code }) => entry(`${field.name}:${code}`, field, code)),
  ]);
  return join(entries, " || ");
}
