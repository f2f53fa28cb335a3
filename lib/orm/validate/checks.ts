// Which fields a change can have made wrong.
import type { Call } from "../../call/call.ts";
import { pathsIn } from "../../domain/clause.ts";
import {
  type Field,
  isInSql,
  isLink,
  isReference,
  isWritable,
  type Model,
} from "../../registry/model.ts";
import { distinct, entryOf } from "../../values/collections.ts";
import { inputsOf } from "../drafts/formulas.ts";
import { boundingFields, digitsFields } from "../rows/bounds.ts";
import { fieldsReadBy, ownField } from "../rows/evaluate-pyson.ts";
import { preload } from "../rows/fetch-rows.ts";

/** For each field that has rules, the fields whose change can make it wrong. */
const TRIGGERS = new WeakMap<Model, [field: Field, triggers: Field[]][]>();

/** The fields to check after a write of `written`, or with none all that have rules. */
export function fieldsToCheck(call: Call, model: Model, written?: readonly Field[]): Field[] {
  const all = entryOf(
    TRIGGERS,
    model,
    () =>
      [...model.fields.values()].filter((field) => isWritable(field) && hasRules(field))
        .map((field): [Field, Field[]] => [field, triggersOf(call, field)]),
  );
  return all.filter(([, triggers]) => isAffected(triggers, written)).map(([field]) => field);
}

/** A computed field may have changed with any write. */
export function isAffected(triggers: readonly Field[], written?: readonly Field[]): boolean {
  return !written ||
    triggers.some((field) => written.includes(field) || field.source === "computed");
}

/** The units and formulas that give those fields their digits, which an UPDATE does not return. */
export function digitsToLoad(call: Call, model: Model, written: readonly Field[]): Field[] {
  return distinct(fieldsToCheck(call, model, written).flatMap(digitsFields)).filter((field) =>
    isInSql(field) &&
    (field.related ? field.type.link === "one" && !field.datetimeField : !field.column)
  );
}

/** No foreign key watches over such a link. */
export function linksToQuery({ column, related }: Field): boolean {
  return column !== undefined && related?.kind === "query";
}

function hasRules(field: Field): boolean {
  const { required, states, size, digits, selection, domain } = field;
  return isReference(field) || linksToQuery(field) ||
    [required || undefined, states?.required, size, digits, selection, domain, field.schemaModel]
      .some((rule) => rule !== undefined);
}

function triggersOf(call: Call, field: Field): Field[] {
  const { model, domain, handlers } = field;
  const named = [
    ...isLink(field) ? [] : pathsIn(domain),
    ...handlers.choices.flatMap(({ depends }) => depends),
  ];
  const read = [
    ...fieldsReadBy(model, domain),
    ...boundingFields(field),
    ...ownFields(model, named),
  ];
  const digits = digitsFields(field);
  return [
    field,
    ...read.flatMap((each) =>
      each.shownBy ?? (digits.includes(each) ? causesOf(call, each) : each)
    ),
  ];
}

/** The fields from which a computed one follows, as far as its formula or its handlers tell. */
function causesOf(call: Call, field: Field): Field[] {
  const { model, source, settable, computation, handlers } = field;
  if (source !== "computed" || settable) return [field];
  if (computation.sql) return ownFields(model, inputsOf(call, field));
  if (!handlers.onChangeWith.length) return [field];
  return ownFields(model, handlers.onChangeWith.flatMap(({ depends }) => depends));
}

function ownFields(model: Model, names: readonly string[]): Field[] {
  return names.flatMap((name) => ownField(model, name) ?? []);
}

/** Fetches the units that give new records their digits, so that those come with the INSERT. */
export function preloadUnits(
  call: Call,
  model: Model,
  records: readonly ReadonlyMap<Field, unknown>[],
): Promise<unknown> {
  const links = distinct(fieldsToCheck(call, model).flatMap(digitsFields))
    .filter(({ column, related, datetimeField }) => column && related && !datetimeField);
  return Promise.all(
    links.map((link) =>
      preload(
        call.trusted,
        link.related!,
        records.flatMap((columns) => columns.get(link) as number ?? []),
      )
    ),
  );
}
