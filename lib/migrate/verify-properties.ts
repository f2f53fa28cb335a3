// The values of properties and scoped fields are kept as text, so no column refuses a new type.
import type { Call } from "../call/call.ts";
import { raw, sql } from "../db/sql.ts";
import { mistake } from "../registry/mistake.ts";
import type { Field } from "../registry/model.ts";
import type { State } from "./schema/storage.ts";
import { pathOf, storedModels } from "./schema/stored.ts";

const DATA_EXCEPTION = "22";

/** Refuses a property whose stored values could not be read, or would name other records. */
export async function verifyProperties(call: Call, former: State["shapes"]): Promise<void> {
  const fields = storedModels(call.registry).flatMap(({ fields }) => [...fields.values()]);
  await Promise.all(
    fields.filter(({ source }) => source === "property").map(async (field) => {
      const { model, name, type, related } = field;
      const [[count]] = await call.transaction.query(
        sql`select count(value::${raw(type.column!)})::integer from littoral.ir_property
          where model = ${model.name} and field = ${name}`,
        ({ code }) =>
          code.startsWith(DATA_EXCEPTION)
            ? refusal(
              field,
              `not all of its stored values can be read as ${type.column}`,
              "convert",
            )
            : undefined,
      );
      const target = former[pathOf(field)];
      if (count && related && target && ![related.name, related.renamedFrom].includes(target)) {
        throw refusal(
          field,
          `its stored values are records of ${target}, not of ${related.name}`,
          "delete",
        );
      }
    }),
  );
}

function refusal(field: Field, problem: string, mend: string): Error {
  return mistake(
    field.module,
    `field ${pathOf(field)}`,
    `${problem}. Give the field another name, or ${mend} its rows of ir.property in a migration step.`,
  );
}
