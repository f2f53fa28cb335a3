// A formula is trusted, so a form must not make it tell more than the caller could learn by saving.
import type { Call } from "../call/call.ts";
import { TRUE } from "../db/sql.ts";
import { ruleOf } from "../domain/rules.ts";
import type { Editor } from "../orm/drafts/editor.ts";
import { forgetFormulas, hasFormula, workOutFormulas } from "../orm/drafts/formulas.ts";
import { readableAmong } from "../orm/read/search.ts";
import { type Draft, draftsIn } from "../orm/rows/draft.ts";
import { guardRule } from "../orm/rows/guards.ts";
import type { Field } from "../registry/model.ts";

/** Tells a client's forms which of their values a formula may go by. */
export function readyForFormulas({ checks }: Call, root: Draft): void {
  forgetFormulas(root);
  for (const draft of draftsIn(root)) {
    const { model, isSaved } = draft;

    if (!checks || model.kind === "form") continue;
    const mayChange = checks.can(model, isSaved ? "write" : "create");
    draft.isSavable = (field) =>
      mayChange && checks.canField(field, "read") && checks.canField(field, "write");
  }
}

/** Works out those of the formulas that the caller may see, each on its forms. */
export async function answerFormulas(
  call: Call,
  editor: Editor,
  { model, id, isSaved }: Draft,
  due: ReadonlyMap<Field, readonly Draft[]>,
): Promise<void> {
  const visible = new Map([...due].filter(([field]) => call.checks?.canSee(field) !== false));
  if (visible.size && isSaved && call.checks?.can(model, "write")) {
    await guardRule(call, model, "write", [id], ruleOf);
  }
  await workOutFormulas(call.trusted, editor, visible);
}

/** Takes off each list that a formula or a link has filled the lines that a read would leave out. */
export async function dropHiddenLines(call: Call, editor: Editor): Promise<void> {
  const isRuled = (field: Field): boolean =>
    field.type.link === "many" && (hasFormula(field) || field.original !== undefined) &&
    field.related!.kind !== "form" && ruleOf(call.open(field.related!), "read") !== TRUE;
  await Promise.all(
    [...editor.before].flatMap(([{ values }, changed]) =>
      [...changed.keys()].filter(isRuled).map(async (list) => {
        const lines = values.get(list) as Draft[];
        const visible = await readableAmong(call, list.related!, lines.map(({ id }) => id));
        values.set(list, lines.filter(({ id, isSaved }) => !isSaved || visible.has(id)));
      })
    ),
  );
}
