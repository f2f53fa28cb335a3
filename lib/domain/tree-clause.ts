import { type Sql, sql } from "../db/sql.ts";
import { about, type Field } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import { InputError } from "../values/errors.ts";
import { idOf } from "../values/identity.ts";
import { msg } from "../values/words.ts";
import { type Clause, isNegative, stem } from "./clause.ts";
import { conditionOf } from "./condition.ts";
import { Relation } from "./relation-clause.ts";
import { ruleOf } from "./rules.ts";
import type { Source } from "./source.ts";
import { valueOf } from "./table.ts";

/**
 * `child_of` and `parent_of`. On a model's own parent field, or its id, they place the record
 * itself in the tree; on any other relation, its targets.
 */
export function treeCondition(source: Source, field: Field, clause: Clause, depth: number): Sql {
  const [parentName] = clause.extras;
  const isOwnParent = field.related === source.model && field.type.link === "one" && !parentName;
  const isRelated = (node: Source): Sql => {
    const parent = isOwnParent ? field.name : parentName ?? node.model.tree ?? "parent";
    return sql`${node.id} in (${relatives(node, field, parent, clause, depth)})`;
  };
  if (!field.related && field.name !== "id") {
    throw new InputError(
      msg('"{operator}" does not apply to the field {field}.', {
        operator: clause.operator,
        field: labelOf(field),
      }),
    );
  }
  const test = isOwnParent || !field.related
    ? isRelated(source)
    : new Relation(source, field, depth).some(isRelated);
  return isNegative(clause.operator) ? sql`(${test}) is not true` : test;
}

function relatives(
  node: Source,
  field: Field,
  parentName: string,
  clause: Clause,
  depth: number,
): Sql {
  const [start, step] = [node.open(node.model), node.open(node.model)];
  const parent = step.revealed(parentName);
  if (parent.related !== node.model || parent.type.link !== "one") {
    throw new InputError(
      msg("The field {field} does not lead to a parent.", { field: labelOf(parent) }),
    );
  }
  const { operand } = clause;
  const roots = typeof operand === "string" ? ["rec_name", "ilike", operand] : [
    "id",
    "in",
    about(
      field,
      () => [operand].flat().flatMap((id) => id === null ? [] : [idOf(id, node.model.name)]),
    ),
  ];
  const [next, previous] = stem(clause.operator) === "child_of"
    ? [step.id, valueOf(step, parent)]
    : [valueOf(step, parent), step.id];
  // UNION, not UNION ALL, so that a cycle in the data cannot make it run for ever.
  return sql`with recursive tree(id) as (
      select ${start.id} from ${start.from}
      where ${conditionOf(start, roots, depth + 1)} and ${ruleOf(start, "read")}
      union
      select ${next} from ${step.from} join tree on ${previous} = tree.id
    ) select id from tree where id is not null`;
}
