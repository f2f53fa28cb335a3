import { type Sql, sql, typedList } from "../db/sql.ts";
import { KEY_TYPES } from "../fields/dict.ts";
import type { Field } from "../registry/model.ts";
import { Decimal } from "../values/decimal.ts";
import { Temporal } from "../values/temporal.ts";
import { type Clause, isNegative, stem } from "./clause.ts";
import { compare, parseOperand } from "./comparison.ts";

/** A clause on one key of a dict. The operand's type says how the key's value is read. */
export function keyCondition(dict: Sql, field: Field, key: string, clause: Clause): Sql {
  const item = sql`(${dict} -> ${key})`;
  const [kind, value] = reading(item, [clause.operand].flat().find((each) => each !== null));
  const keyField = { ...field, type: KEY_TYPES[kind].type };
  const operand = parseOperand(keyField, clause);
  const test = compare(value, keyField, clause.operator, operand);
  if (kind !== "char" || stem(clause.operator) !== "in" || !Array.isArray(operand)) return test;
  // The key may hold a multiple selection.
  const isChosen = sql`coalesce(${item} ?| ${typedList(operand, "text")}, false)`;
  return isNegative(clause.operator)
    ? sql`(${test} and not ${isChosen})`
    : sql`(${test} or ${isChosen})`;
}

function reading(item: Sql, sample: unknown): [keyof typeof KEY_TYPES, Sql] {
  const part = (name: string): Sql => sql`(${item} ->> ${name})`;
  if (typeof sample === "boolean") return ["boolean", sql`(${item} = 'true')`];
  if (typeof sample === "number" || typeof sample === "bigint" || sample instanceof Decimal) {
    return [
      "numeric",
      sql`(case jsonb_typeof(${item}) when 'number' then ${item} #>> '{}'
        else ${part("decimal")} end)::numeric`,
    ];
  }
  if (sample instanceof Temporal.PlainDate || sample instanceof Temporal.PlainDateTime) {
    const [year, month, day, hour, minute, second, microsecond] = [
      "year",
      "month",
      "day",
      "hour",
      "minute",
      "second",
      "microsecond",
    ]
      .map((name) => sql`${part(name)}::integer`);
    const time =
      sql`coalesce(make_time(${hour}, ${minute}, ${second} + ${microsecond} / 1e6), '00:00')`;
    return ["datetime", sql`(make_date(${year}, ${month}, ${day}) + ${time})`];
  }
  return ["char", sql`(${item} #>> '{}')`];
}
