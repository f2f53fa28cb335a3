import { and, constant, FALSE, or, raw, Sql, sql, TRUE, typed, typedList } from "../db/sql.ts";
import { about, type Field, isText } from "../registry/model.ts";
import type { Operator } from "../typing/domains.ts";
import { InputError } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { idOf } from "../values/identity.ts";
import { msg } from "../values/words.ts";
import { type Clause, isNegative, stem } from "./clause.ts";
import { inDictionaryOrder, looselyLike } from "./text.ts";

/** The operand as the field's type keeps it: one value, a list, a pattern or a query. */
export function parseOperand(field: Field, { operator, operand }: Clause): unknown {
  const { type } = field;
  const item = (value: unknown): unknown => {
    if (value === null) return null;
    // What is searched for is taken as it is, not stripped as it would be when stored.
    if (isText(field) || type.name === "selection") return expect.text(value);
    return type.link ? idOf(value, field.target) : type.parse(value, field);
  };
  return about(field, () => {
    if (type.name === "multiselection") {
      return operand === null ? null : type.parse([operand].flat(), field);
    }
    if (stem(operator) === "in") {
      return operand instanceof Sql ? operand : expect.list(item)(operand);
    }
    if (!operator.endsWith("like")) return item(operand);
    if (type.column !== "text") {
      throw new InputError(msg('"{operator}" applies only to text.', { operator }));
    }
    return operand === null ? null : expect.text(operand);
  });
}

export function compare(
  value: Sql,
  field: Field,
  operator: Operator,
  operand: unknown,
  isLoose: boolean = false,
): Sql {
  const { nullAs, column = "integer", name } = field.type;
  if (name === "multiselection") return compareChoices(value, operator, operand as string[] | null);
  if (operand instanceof Sql) return sql`${value} ${raw(operator)} (${operand})`;
  if (nullAs !== undefined) {
    operand = Array.isArray(operand) ? operand.map((item) => item ?? nullAs) : operand ?? nullAs;
    // The bare column can use an index, and answers the same unless NULL could match.
    const mayBeNull = !(field.required && field.column);
    if (mayBeNull && couldMatch(nullAs, operator, operand)) {
      value = sql`coalesce(${value}, ${nullAs === false ? FALSE : constant("")})`;
    }
  }
  if (Array.isArray(operand)) {
    const values = operand.filter((item) => item !== null);
    const [list, hasNull] = [typedList(values, column), values.length < operand.length];
    return isNegative(operator)
      ? and([
        values.length ? sql`${value} <> all(${list})` : TRUE,
        hasNull ? sql`${value} is not null` : TRUE,
      ])
      : or([
        values.length ? sql`${value} = any(${list})` : FALSE,
        hasNull ? sql`${value} is null` : FALSE,
      ]);
  }
  if (isLoose && stem(operator) === "ilike" && operand !== null) {
    const matches = looselyLike(value, operand as string);
    return isNegative(operator) ? sql`not (${matches})` : matches;
  }
  // As it is sorted, so that a page can begin after the last text of the one before.
  if (isText(field) && /^[<>]/.test(operator)) value = inDictionaryOrder(value);
  if (operand !== null) return sql`${value} ${raw(operator)} ${typed(operand, column)}`;
  if (operator === "=") return sql`${value} is null`;
  return operator === "!=" ? sql`${value} is not null` : FALSE;
}

function couldMatch(blank: string | boolean, operator: Operator, operand: unknown): boolean {
  // Nothing sorts before a blank.
  if (operator === ">") return false;
  if (operator === "=" || operator === ">=") return operand === blank;
  if (operator === "in") return (operand as unknown[]).includes(blank);
  return operator === "like" || operator === "ilike" ? /^[%\s]*$/.test(operand as string) : true;
}

/** `=` compares the whole set; `in` asks whether one of the given choices is among the chosen. */
function compareChoices(value: Sql, operator: Operator, choices: string[] | null): Sql {
  const chosen = sql`coalesce(${value}, '[]')`;
  const test = stem(operator) === "="
    ? sql`${chosen} = ${typed(choices ?? [], "jsonb")}`
    : stem(operator) === "in"
    ? sql`${chosen} ?| ${typedList(choices ?? [], "text")}`
    : undefined;
  if (!test) {
    throw new InputError(msg('"{operator}" does not apply to a multiple selection.', { operator }));
  }
  return isNegative(operator) ? sql`not (${test})` : test;
}
