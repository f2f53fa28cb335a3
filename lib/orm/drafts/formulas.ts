import type { Call } from "../../call/call.ts";
import type { Sql } from "../../db/sql.ts";
import { Source } from "../../domain/source.ts";
import { targetsOf, valueOf } from "../../domain/table.ts";
import { type Field, inverseOf } from "../../registry/model.ts";
import { entryOf } from "../../values/collections.ts";
import { Draft, draftsIn } from "../rows/draft.ts";
import { rowsOfDrafts } from "../rows/fetch-rows.ts";
import { loadPointers } from "../rows/load-field.ts";
import type { Editor } from "./editor.ts";

/** Whether a form can ask for the field by on_change_with, and get what its formula in SQL gives. */
export function hasFormula({ source, computation, handlers, isBase }: Field): boolean {
  return source === "computed" && !isBase && computation.sql !== undefined &&
    !handlers.onChangeWith.length;
}

/** Whether clients do so by themselves. */
export function isLive(field: Field): boolean {
  return hasFormula(field) && (field.computation.live ?? (field.isStrict && !field.settable));
}

const INPUTS = new WeakMap<Field, string[]>();

/** The fields of a form, and of the forms that hold it, that a formula reads. */
export function inputsOf(call: Call, formula: Field): string[] {
  return entryOf(INPUTS, formula, () => {
    const names = new Set<string>();
    const prefixes = new Map<Sql, string>();
    const onUse = ({ alias }: Source, field: Field, target?: Source): void => {
      const prefix = prefixes.get(alias);
      if (prefix === undefined || field.isBase || field.source === "computed") return;
      names.add(prefix + field.name);
      const leadsToHolder = target &&
        [...target.model.fields.values()].some((list) => inverseOf(list) === field);
      if (leadsToHolder) prefixes.set(target.alias, `${prefix}_parent_${field.name}.`);
    };
    const source = Source.first(call.trusted, formula.model, { onUse });
    prefixes.set(source.alias, "");
    if (formula.type.link === "many") targetsOf(source, formula);
    else valueOf(source, formula);
    return [...names];
  });
}

/** Gives a form the values of some formulas, all in one round trip. */
export async function workOutFormulas(
  call: Call,
  editor: Editor,
  draft: Draft,
  formulas: readonly Field[],
): Promise<void> {
  for (const field of formulas) draft.values.delete(field);
  const values = await Promise.all(
    formulas.map((field) => loadPointers(call, field, rowsOfDrafts(call, [draft]))),
  );
  for (const [at, field] of formulas.entries()) {
    const [value] = values[at];
    const asAnswer = (target: unknown): unknown =>
      target instanceof Draft ? rowsOfDrafts(call, [target])[0] : target;
    await editor.set(
      draft,
      field,
      Array.isArray(value) && field.related ? value.map(asAnswer) : asAnswer(value),
    );
  }
}

/** Takes off a form, and off all that it holds, the values of live formulas, which may be outdated. */
export function forgetFormulas(root: Draft): void {
  for (const { values } of draftsIn(root)) {
    for (const field of values.keys()) if (isLive(field)) values.delete(field);
  }
}
