import { and, or, type Sql, sql } from "../db/sql.ts";
import { type Field, fieldOf, type Model, splitPath } from "../registry/model.ts";
import { type Clause, holds, isNegative, stem } from "./clause.ts";
import { clauseCondition, valueCondition } from "./condition.ts";
import { marked } from "./narrowing.ts";
import type { Scope, Source } from "./source.ts";

/** A search by name also looks in the model's `foundBy`, as far as the caller may. */
export function nameCondition(source: Source, field: Field, clause: Clause, depth: number): Sql {
  const own = valueCondition(source, field, clause, depth);
  const operator = stem(clause.operator) as Clause["operator"];
  const isSought = ["=", "in", "like", "ilike"].includes(operator) &&
    !holds(clause.operand, (item) => !item);
  const others = (isSought ? source.model.foundBy ?? [] : []).filter((path) =>
    mayFollow(source.scope, source.model, path)
  )
    .map((path) => clauseCondition(source, { ...clause, path, operator }, depth + 1));
  if (!isNegative(clause.operator)) return marked(source, clause, or([own, ...others]));
  return others.length ? and([own, sql`(${or(others)}) is not true`]) : own;
}

function mayFollow(scope: Scope, model: Model, path: string): boolean {
  const [name, rest] = splitPath(path);
  const field = fieldOf(model, name);
  if (scope.checks?.canSee(field) === false) return false;
  if (rest === undefined || !field.related) return true;
  return scope.checks?.can(field.related, "read") !== false &&
    mayFollow(scope, field.related, rest);
}
