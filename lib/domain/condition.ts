import { and, later, or, type Sql, sql, TRUE } from "../db/sql.ts";
import { type Field, isInSql, isLink, isSearchable, splitPath } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import { InputError } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { type Clause, isClause, loosened, parseClause, stem } from "./clause.ts";
import { compare, parseOperand } from "./comparison.ts";
import { keyCondition } from "./dict-clause.ts";
import { nameCondition } from "./name-clause.ts";
import { relationCondition } from "./relation-clause.ts";
import type { Source } from "./source.ts";
import { valueOf } from "./table.ts";
import { treeCondition } from "./tree-clause.ts";

/** A domain as an SQL condition. It may yield NULL for false, so never negate it with NOT. */
export function conditionOf(source: Source, domain: unknown, depth: number = 0): Sql {
  checkLimit("domain nesting", depth);
  if (!Array.isArray(domain)) throw expect.unexpected("a domain or a clause", domain);
  if (isClause(domain)) return clauseCondition(source, parseClause(domain), depth);
  const items = typeof domain[0] === "string" ? domain.slice(1) : domain;
  if (!items.length) return TRUE;
  const conditions = items.map((item) => conditionOf(source, item, depth + 1));
  return domain[0] === "OR" ? or(conditions) : and(conditions);
}

export function clauseCondition(source: Source, clause: Clause, depth: number): Sql {
  source.countClause();
  const [name, rest] = splitPath(clause.path);
  const field = source.revealed(name);
  if (field.type.name === "binary" && field.column && asksIfEmpty(clause)) {
    return sql`(${valueOf(source, field)} is null) = ${clause.operator === "="}`;
  }
  if (!isSearchable(field) && !(field.column && source.model.kind === "form")) {
    throw new InputError(msg("The field {field} cannot be searched.", { field: labelOf(field) }));
  }
  const operator = stem(clause.operator);
  if (rest === undefined && operator.endsWith("_of")) {
    return treeCondition(source, field, clause, depth);
  }
  if (isLink(field)) {
    return relationCondition(source, field, rest, clause, depth);
  }
  if (field.schemaModel && rest !== undefined && isInSql(field)) {
    return keyCondition(valueOf(source, field), field, rest, clause);
  }
  if (rest !== undefined || operator === "where") {
    throw new InputError(msg("The field {field} is not a relation.", { field: labelOf(field) }));
  }
  if (name === "rec_name") return nameCondition(source, field, { ...clause, isLoose: true }, depth);
  return valueCondition(source, field, clause, depth);
}

/** A clause on the field's own value, through its searcher if it has one. */
export function valueCondition(source: Source, field: Field, clause: Clause, depth: number): Sql {
  const { operator } = clause;
  const operand = parseOperand(field, clause);
  const { search } = field.computation;
  const isLoose = clause.isLoose || field.unaccented;
  if (!search) return compare(valueOf(source, field), field, operator, operand, isLoose);
  const trusted = source.trusted();
  return later(async () => {
    const domain = await search(operator, operand, trusted.scope.env);
    return conditionOf(trusted, isLoose ? loosened(domain) : domain, depth + 1);
  });
}

function asksIfEmpty({ path, operator, operand }: Clause): boolean {
  return !path.includes(".") && operand === null && (operator === "=" || operator === "!=");
}
