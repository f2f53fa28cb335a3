import { raw, type Sql, sql } from "../db/sql.ts";
import { fieldOf } from "../registry/model.ts";
import { sourceOf, tableOf, valueOf } from "./table.ts";

const DEEPEST = raw("100");

/** A record's text after those of its ancestors, as in `Fruit / Apples`. The model must be a tree. */
export function treePath<Node extends { readonly id: Sql }>(
  node: Node,
  textOf: (node: Node) => Sql,
): Sql {
  const source = sourceOf(node);
  const parent = fieldOf(source.model, source.model.tree ?? "parent");
  const above = source.open(source.model);
  return sql`(with recursive path(parent, text, depth) as (
    select ${(Reflect.get(node, parent.name) as Node).id}, ${textOf(node)}::text, 0
    union all
    select ${valueOf(above, parent)}, ${
    textOf(tableOf(above) as Node)
  } || ' / ' || path.text, path.depth + 1
    from ${above.from} join path on ${above.id} = path.parent where path.depth < ${DEEPEST}
  ) select text from path order by depth desc limit 1)`;
}
