// The stored texts that name a model, and must follow it to a new name.
import { identifier, inSchema, type Sql, sql, tableName } from "../../db/sql.ts";
import { buttonId, partId } from "../../declarations/data.ts";
import { historyName } from "../../domain/history.ts";
import { type Field, isReference, type Model } from "../../registry/model.ts";
import type { Registry } from "../../registry/registry.ts";
import type { Tables } from "./introspect.ts";
import { pathOf, storedFields, storedModels } from "./stored.ts";

/** The framework's fields that name a model though they are not called `model` or `…_model`. */
const OTHERWISE_CALLED = ["ir.export.resource", "ir.cron.method", "ir.trigger.action"];

/** Whether its values are `model`, `model,id` or `model|method`. */
export function namesModel(field: Field): boolean {
  if (isReference(field) || OTHERWISE_CALLED.includes(pathOf(field))) return true;
  return /^(ir|res)\./.test(field.model.name) && field.type.column === "text" &&
    /(^|_)model$/.test(field.name);
}

/** The statements that make all that says `former` say the model's name, in `tables` as they are. */
export function renamingMentions(
  registry: Registry,
  tables: Tables,
  former: string,
  model: Model,
): Sql[] {
  const rewrite = (table: string, name: string, rows = sql`true`): Sql[] => {
    if (tables.get(table)?.get(name)?.type !== "text") return [];
    const column = identifier(name);
    return [sql`update ${inSchema(table)}
      set ${column} = ${model.name} || substring(${column} from '[,|].*|$')
      where substring(${column} from '^[^,|]*') = ${former} and ${rows}`];
  };
  const models = storedModels(registry);
  const columns = models.flatMap(storedFields).filter(namesModel);
  const properties = models.flatMap(({ fields }) => [...fields.values()])
    .filter((field) => field.source === "property" && isReference(field));
  return [
    ...columns.flatMap((field) =>
      tablesOf(field.model).flatMap((table) =>
        namesOf(field).flatMap((name) => rewrite(table, name))
      )
    ),
    ...properties.flatMap((field) => {
      const rows = sql`model = any(${namesOf(field.model)}) and field = any(${namesOf(field)})`;
      return rewrite("ir_property", "value", rows);
    }),
    // A place with no comma may be a report's, which keeps its name.
    ...rewrite("ir_translation", "name", sql`name like '%,%'`),
    ...keepingRows(former, model),
  ];
}

/** The same migration may have yet to rename it. */
function namesOf({ name, renamedFrom }: Model | Field): string[] {
  return renamedFrom ? [name, renamedFrom] : [name];
}

function tablesOf(model: Model): string[] {
  return namesOf(model).flatMap((name) => [tableName(name), historyName({ name })]);
}

/** Triggers and templates link to a model's own row, and groups to those of its buttons. */
function keepingRows(former: string, { name, methods }: Model): Sql[] {
  const keep = (kind: string, idOf: (model: string) => string): Sql =>
    sql`update littoral.ir_model_data set fs_id = ${idOf(name)}
      where model = ${kind} and fs_id = ${idOf(former)}`;
  return [
    keep("ir.model", (model) => partId("model", model)),
    ...[...methods].filter(([, { button }]) => button)
      .map(([method]) => keep("ir.model.button", (model) => buttonId(model, method))),
  ];
}
