import { constant, join, raw, type Sql, sql } from "../db/sql.ts";
import { type Field, fieldOf, isInSql, isSortable, isText, splitPath } from "../registry/model.ts";
import { choicesOf, labelOf } from "../registry/titles.ts";
import { InputError } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { ruleOf } from "./rules.ts";
import type { Source } from "./source.ts";
import { tableOf, targetsOf, valueOf } from "./table.ts";
import { inDictionaryOrder } from "./text.ts";

const DIRECTION = /^(ASC|DESC)?( ?NULLS (FIRST|LAST))?$/i;

/** An order as the list after ORDER BY. The id breaks ties, so that pages never overlap. */
export function orderOf(source: Source, order: unknown): Sql {
  const given = order === null || order === undefined ? [] : expect.list(parseTerm)(order);
  checkLimit("names per read", given.length);
  const [by, terms] = given.length ? [source, given] : [source.trusted(), source.model.order];
  const keys = terms.flatMap(([path, direction]) =>
    keysOf(by, path).map((key) => sql`${key} ${raw(direction ?? "")}`)
  );
  return join(terms.some(([path]) => path === "id") ? keys : [...keys, source.rank]);
}

function parseTerm(term: unknown): [path: string, direction: string | null] {
  if (!Array.isArray(term) || term.length > 2) throw expect.unexpected("[field, direction]", term);
  const direction = expect.optional(expect.text)(term[1]) ?? null;
  if (direction !== null && !DIRECTION.test(direction)) {
    throw expect.unexpected("ASC or DESC, with NULLS FIRST or NULLS LAST at most", direction);
  }
  return [expect.text(term[0]), direction?.replace(/ ?NULLS/i, " NULLS") ?? null];
}

function keysOf(source: Source, path: string): Sql[] {
  const [name, rest] = splitPath(path);
  const field = source.revealed(name);
  if (!isSortable(field)) {
    throw new InputError(msg("The field {field} cannot be sorted on.", { field: labelOf(field) }));
  }
  if (rest === undefined) {
    if (name === "id") return [source.rank];
    if (field.orderField) return keysOf(source.trusted(), field.orderField);
    const { order } = field.computation;
    if (order) return [order(tableOf(source), source.scope.trusted.env)].flat();
    if (!field.related) return [sortKey(valueOf(source, field), field)];
  }
  if (field.schemaModel && isInSql(field)) return [sql`(${valueOf(source, field)} -> ${rest})`];
  if (field.type.link !== "one") {
    throw new InputError(msg("The field {field} is not a many2one.", { field: labelOf(field) }));
  }
  const { target, from, link } = targetsOf(source, field);
  const isPublic = rest === undefined && target.model.publicName;
  if (!isPublic) source.scope.checks?.require(target.model, "read");
  const reached = isPublic ? target.trusted() : target;
  return keysOf(reached, rest ?? namePath(reached)).map((key) =>
    sql`(select ${key} from ${from} where ${link} and ${ruleOf(reached, "read")})`
  );
}

function namePath({ model }: Source): string {
  const name = fieldOf(model, model.recName ?? "rec_name");
  return isSortable(name) && name.related !== model ? name.name : "id";
}

/** A selection sorts as the user sees it: by label, or as declared if its list is not sorted. */
function sortKey(value: Sql, field: Field): Sql {
  const { type, sort = true } = field;
  const selection = choicesOf(field);
  if (isText(field)) return inDictionaryOrder(value);
  if (type.name !== "selection" || !selection?.length) return value;
  const cases = selection.map(([choice, label], at) =>
    sql`when ${constant(choice ?? "")} then ${sort ? sql`${label}::text` : raw(String(at))}`
  );
  const key = sql`case ${value} ${join(cases, " ")} end`;
  return sort ? inDictionaryOrder(key) : key;
}
