import type { Call } from "../../call/call.ts";
import { NOTHING, sql } from "../../db/sql.ts";
import { splitReference } from "../../fields/reference.ts";
import { type Field, isStored } from "../../registry/model.ts";
import { distinct, groupBy } from "../../values/collections.ts";
import { hasId } from "../rows/fetch-rows.ts";
import { refuseIf } from "../rows/guards.ts";
import { danglingError } from "./database-refusals.ts";

/** What goes with its target must have one. The lock keeps that from being deleted meanwhile. */
export function guardTargets(call: Call, field: Field, references: readonly string[]): void {
  // Elsewhere, -1 stands for every record of a model.
  const needsRecord = field.model.accessFrom === field.name;
  const targets = distinct(references).map(splitReference).filter(([, id]) =>
    id >= 0 || needsRecord
  );
  for (const [name, alike] of groupBy(targets, ([name]) => name)) {
    const model = call.registry.models.get(name);
    if (!model || model.kind === "form") continue;
    const source = call.trusted.open(model);
    const found = sql`select from ${source.from} where ${
      hasId(source, alike.map(([, id]) => id))
    } ${isStored(model) ? sql`for key share` : NOTHING}`;
    refuseIf(
      call,
      sql`select from (${found}) found having count(*) < ${alike.length}`,
      () => danglingError(field),
    );
  }
}
