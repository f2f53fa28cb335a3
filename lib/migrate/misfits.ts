// What a change of the declarations leaves behind in the database: values that no longer fit.
import type { State } from "./schema/storage.ts";
import type { Call } from "../call/call.ts";
import {
  constant,
  identifier,
  join,
  or,
  raw,
  spelled,
  type Sql,
  sql,
  tableName,
} from "../db/sql.ts";
import { referencedModel } from "../domain/references.ts";
import type { Field } from "../registry/model.ts";
import type { Registry } from "../registry/registry.ts";
import { groupBy } from "../values/collections.ts";
import { sha256 } from "../values/text.ts";
import { caution } from "./journal/cautions.ts";
import { tablesIn } from "./schema/introspect.ts";
import { pathOf, storedFields, storedModels } from "./schema/stored.ts";

type Shapes = State["shapes"];

export function shapesOf(registry: Registry): Shapes {
  const fields = storedModels(registry).flatMap(({ fields }) => [...fields.values()]);
  return Object.fromEntries(
    fields.filter(({ isBase }) => !isBase).map((field) => {
      // No foreign key remembers where a property points.
      if (field.source === "property") return [pathOf(field), field.target ?? ""];
      const condition = misfit(field);
      return [
        pathOf(field),
        condition ? sha256(spelled(condition)).slice(0, 12) : "",
      ];
    }),
  );
}

/** Warns of the stored values that a smaller size, fewer digits or fewer choices have made invalid. */
export async function countMisfits(call: Call, former: Shapes): Promise<void> {
  const shapes = shapesOf(call.registry);
  await Promise.all(
    storedModels(call.registry).flatMap(storedFields).map(async (field) => {
      const condition = misfit(field);
      if (!condition || shapes[pathOf(field)] === former[pathOf(field)]) return;
      const [[count]] = await call.transaction.query(
        sql`select count(*)::integer from ${field.model.table} where ${condition}`,
      );
      if (!count) return;
      caution(
        call,
        `${count} stored ${count === 1 ? "value" : "values"} of ${pathOf(field)} no longer ${
          count === 1 ? "fits" : "fit"
        } its size, digits or choices. Mend them on screen, or in a migration step.`,
      );
    }),
  );
}

function misfit({ column, type, size, digits, selection }: Field): Sql | undefined {
  if (!column || type.secret) return undefined;
  const fixed = (bound: unknown): Sql | undefined =>
    typeof bound === "number" ? raw(String(bound)) : undefined;
  if (typeof selection === "object") {
    const choices = sql`array[${
      join(selection.map(([choice]) => constant(choice ?? "")))
    }]::text[]`;
    if (type.column === "jsonb") return sql`not ${column} <@ to_jsonb(${choices})`;
    return sql`${type.name === "reference" ? referencedModel(column) : column} <> all(${choices})`;
  }
  if (type.column === "text") return fixed(size) && sql`length(${column}) > ${fixed(size)}`;
  const [whole, fraction] = Array.isArray(digits) ? digits.map(fixed) : [];
  const number = sql`${column}::text::numeric`;
  const excesses = [
    whole && sql`abs(${number}) >= 10::numeric ^ ${whole}`,
    fraction && sql`min_scale(${number}) > ${fraction}`,
  ];
  return whole || fraction ? or(excesses.filter((excess) => excess !== undefined)) : undefined;
}

/** Warns of a field that went while another came, if its column still holds values. */
export async function noteAbandoned(
  call: Call,
  added: readonly Field[],
  former: Shapes,
): Promise<void> {
  if (!added.length) return;
  const tables = await tablesIn(call.transaction);
  const isKnown = Object.keys(former).length > 0;
  for (const [model, fields] of groupBy(added, ({ model }) => model)) {
    for (const [name, { type }] of tables.get(tableName(model.name))!) {
      if (
        model.fields.get(name)?.column || isKnown && former[`${model.name}.${name}`] === undefined
      ) continue;
      const [[count]] = await call.transaction.query(
        sql`select count(${identifier(name)})::integer from ${model.table}`,
      );
      if (!count) continue;
      const heir = fields.find((field) => field.type.column === type) ?? fields[0];
      caution(
        call,
        `The column "${name}" of ${model.name} still holds ${count} ${
          count === 1 ? "value" : "values"
        }, which no field shows. If "${heir.name}" is its new name, give that field renamedFrom: "${name}", and migrate again.`,
      );
    }
  }
}
