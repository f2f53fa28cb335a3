import type { Call } from "../../call/call.ts";
import type { Sql } from "../../db/sql.ts";
import { Source } from "../../domain/source.ts";
import { targetsOf, valueOf } from "../../domain/table.ts";
import { type Field, inverseOf, isWritable, type Model } from "../../registry/model.ts";
import { distinct, entryOf } from "../../values/collections.ts";
import { Draft, draftsIn } from "../rows/draft.ts";
import { fieldsAlong } from "../rows/evaluate-pyson.ts";
import { rowsOfDrafts } from "../rows/fetch-rows.ts";
import { FormTables } from "../rows/form-tables.ts";
import { loadPointers } from "../rows/load-field.ts";
import type { Editor } from "./editor.ts";

/** Whether a form can ask for the field by on_change_with, and get what its formula in SQL gives. */
export function hasFormula({ source, computation, handlers, isBase }: Field): boolean {
  return source === "computed" && !isBase && computation.sql !== undefined &&
    !handlers.onChangeWith.length;
}

/** Whether clients do so by themselves. */
export function isLive(field: Field): boolean {
  const { isStrict, settable, type, model, computation } = field;
  // The web client would try to save a one2many that it has been given, read-only or not.
  const isUsually = isStrict && !settable && type.name !== "one2many" && model.kind !== "query";
  return hasFormula(field) && (computation.live ?? isUsually);
}

/** What a table of a formula stands for: a form that the client has, or the lines of one. */
type Place =
  | { readonly prefix: string }
  | { readonly owner: Place; readonly inverse: Field | undefined };

const INPUTS = new WeakMap<Field, string[]>();

/** The fields of a form, and of the forms that hold it, that a formula reads. */
export function inputsOf(call: Call, formula: Field): string[] {
  return entryOf(INPUTS, formula, () => {
    const names = new Set(formula.depends);
    const places = new Map<Sql, Place | undefined>();
    const onUse = ({ alias }: Source, field: Field, target?: Source): void => {
      const place = places.get(alias);
      if (!place || field === formula) return;
      if ("prefix" in place && isWritable(field)) names.add(place.prefix + field.name);
      if (target) places.set(target.alias, placeBeyond(place, field));
    };
    // With no context, since the answer is kept for every caller.
    const forms = new FormTables(call.system, []);
    const source = Source.first(call.system, formula.model, { onUse, forms });
    places.set(source.alias, { prefix: "" });
    if (formula.type.link === "many") targetsOf(source, formula);
    else valueOf(source, formula);
    return [...names];
  });
}

function placeBeyond(place: Place, relation: Field): Place | undefined {
  if (relation.type.link === "many") return { owner: place, inverse: inverseOf(relation) };
  if ("owner" in place) return relation === place.inverse ? place.owner : undefined;
  const lists = [...relation.related!.fields.values()];
  if (!lists.some((list) => inverseOf(list) === relation)) return undefined;
  return { prefix: `${place.prefix}_parent_${relation.name}.` };
}

/** The names that a handler lists, and what each live formula among them reads. */
export function withInputs(call: Call, model: Model, names: readonly string[]): string[] {
  return distinct(names.flatMap((name) => {
    const field = fieldsAlong(model, name).at(-1);
    if (!field || !isLive(field) || !name.endsWith(field.name)) return [name];
    const prefix = name.slice(0, -field.name.length);
    return [name, ...inputsOf(call, field).map((input) => prefix + input)];
  }));
}

/** Gives forms the values of some formulas, all in one round trip. */
export async function workOutFormulas(
  call: Call,
  editor: Editor,
  due: ReadonlyMap<Field, readonly Draft[]>,
): Promise<void> {
  for (const [field, drafts] of due) for (const { values } of drafts) values.delete(field);
  const answers = await Promise.all(
    [...due].map(([field, drafts]) => loadPointers(call, field, rowsOfDrafts(call, drafts))),
  );
  const asAnswer = (value: unknown): unknown => {
    if (value instanceof Draft) return rowsOfDrafts(call, [value])[0];
    return Array.isArray(value) ? value.map(asAnswer) : value;
  };
  for (const [at, [field, drafts]] of [...due].entries()) {
    for (const [position, draft] of drafts.entries()) {
      await editor.set(draft, field, asAnswer(answers[at][position]));
    }
  }
}

/** Takes off a form, and off all that it holds, the values of live formulas, which may be outdated. */
export function forgetFormulas(root: Draft): void {
  for (const { values } of draftsIn(root)) {
    for (const field of values.keys()) {
      if (isLive(field) && !isWritable(field)) values.delete(field);
    }
  }
}
