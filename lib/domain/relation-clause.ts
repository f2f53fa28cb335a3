import { and, constant, or, type Sql, sql } from "../db/sql.ts";
import { type Field, isInSql, isReference, type Model } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import { InputError } from "../values/errors.ts";
import { idOf, isIdentity } from "../values/identity.ts";
import { msg } from "../values/words.ts";
import { type Clause, holds, isNegative, stem } from "./clause.ts";
import { clauseCondition, conditionOf, valueCondition } from "./condition.ts";
import { referencedId, referencedModel } from "./references.ts";
import { ruleOf } from "./rules.ts";
import type { Source } from "./source.ts";
import { type Targets, targetsOf, valueOf } from "./table.ts";

/** A clause on a relation or through it. */
export function relationCondition(
  source: Source,
  field: Field,
  rest: string | undefined,
  clause: Clause,
  depth: number,
): Sql {
  const { operator, operand } = clause;
  const isMany = field.type.link === "many";
  const [modelName, ...later] = clause.extras;
  const relation = (): Relation => new Relation(source, field, depth, modelName);
  if (rest === undefined && stem(operator) === "where") {
    const some = relation().some((target) => conditionOf(target, operand, depth + 1));
    return isNegative(operator) ? sql`(${some}) is not true` : some;
  }
  const isNamed = !isReference(field) && holds(operand, (item) => typeof item === "string");
  if (rest === undefined && !isNamed) {
    if (!isMany || field.computation.search) return valueCondition(source, field, clause, depth);
    if (operand === null && stem(operator) === "=") return relation().isEmpty(operator === "=");
  }
  const inner: Clause = {
    path: rest ?? (isNamed ? "rec_name" : "id"),
    operator,
    operand: rest === undefined && !isNamed ? withIds(operand, field) : operand,
    extras: isReference(field) ? later : clause.extras,
    isLoose: clause.isLoose,
  };
  const some = relation().some(
    (target) => clauseCondition(target, inner, depth + 1),
    inner.path === "rec_name",
  );
  const matchesEmpty = isNegative(operator) && (isMany || !holds(operand, (item) => item === null));
  return matchesEmpty ? or([some, relation().isEmpty(true)]) : some;
}

function withIds(operand: unknown, field: Field): unknown {
  if (Array.isArray(operand)) return operand.map((item) => withIds(item, field));
  return isIdentity(operand) ? idOf(operand, field.target) : operand;
}

/** Questions about the targets of one field. The caller sees only the targets that it may read. */
export class Relation {
  readonly model: Model;

  constructor(
    private readonly source: Source,
    private readonly field: Field,
    private readonly depth: number,
    referencedName?: string,
  ) {
    if (!field.related && referencedName === undefined) {
      throw new InputError(
        msg("A clause through {field} needs a model as its fourth item.", {
          field: labelOf(field),
        }),
      );
    }
    this.model = field.related ?? source.scope.registry.model(referencedName);
  }

  some(condition: (target: Source) => Sql, readsOnlyName: boolean = false): Sql {
    const { source, field, model } = this;
    const isPublic = readsOnlyName && model.publicName && field.type.link === "one";
    if (!isPublic) source.scope.checks?.require(model, "read");
    const where = (target: Source): Sql =>
      isPublic ? condition(target.trusted()) : and([condition(target), ruleOf(target, "read")]);
    if (field.computation.search && field.related) {
      const target = source.open(model);
      return this.#own("in", sql`select ${target.id} from ${target.from} where ${where(target)}`);
    }
    const { target, from, link } = this.#targets();
    return sql`exists (select from ${from} where ${link} and ${where(target)})`;
  }

  isEmpty(wanted: boolean): Sql {
    const { type, computation } = this.field;
    if (type.link !== "many" || computation.search) return this.#own(wanted ? "=" : "!=", null);
    const some = this.some(() => and([]));
    return wanted ? sql`not ${some}` : some;
  }

  #own(operator: Clause["operator"], operand: unknown): Sql {
    const clause = { path: this.field.name, operator, operand, extras: [] };
    return valueCondition(this.source, this.field, clause, this.depth);
  }

  #targets(): Targets {
    const { source, field, model } = this;
    if (field.related) return targetsOf(source, field);
    if (!isInSql(field)) {
      throw new InputError(msg("A clause cannot go through {field}.", { field: labelOf(field) }));
    }
    const target = source.open(model);
    const reference = valueOf(source, field);
    const link = sql`${referencedModel(reference)} = ${constant(model.name)}
      and ${target.id} = ${referencedId(reference)}`;
    return { target, from: target.from, link };
  }
}
