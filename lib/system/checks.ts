// Checks of what administrators store, which would otherwise fail only when it is used.
import { compile, raw, sql, typed } from "../db/sql.ts";
import { pathsIn } from "../domain/clause.ts";
import { conditionOf } from "../domain/condition.ts";
import { checkRuleNames, ruleDomain } from "../domain/rules.ts";
import { callOf } from "../orm/env.ts";
import { decodeStatements } from "../pyson/codec.ts";
import { fieldAt, fieldOf } from "../registry/model.ts";
import { labelOf } from "../registry/titles.ts";
import type { Env } from "../typing/env.ts";
import { distinct } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { checkViews } from "../view/check-views.ts";

/** Throws a user error if one of a model's views, or with null one of the boards, is wrong. */
export function checkModelViews(env: Env, model: string | null): Promise<void> {
  const call = callOf(env);
  return checkViews(call, model === null ? undefined : call.registry.model(model));
}

/** Throws a user error if the XML of one of these views has a slip. Other views may keep theirs. */
export async function refuseViewSlips(
  env: Env,
  views: readonly { readonly id: number; readonly model: string | null }[],
): Promise<void> {
  if (!views.length) return;
  const call = callOf(env);
  const names = views.map(({ id }) => call.catalog.nameOf("ir.ui.view", id) ?? String(id));
  const { slipFinder } = await import("../view/slips.ts");
  const inspect = await slipFinder(call, (problem, layer) => {
    if (names.includes(layer.name)) throw new InputError(problem);
  });
  for (const model of distinct(views.map(({ model }) => model))) {
    await checkViews(call, model === null ? undefined : call.registry.model(model), inspect);
  }
}

/** Throws a user error that names the file, if it could not serve as a report's template. */
export async function checkTemplate(
  name: string,
  content: Uint8Array,
  asPdf: boolean = false,
): Promise<void> {
  const { openerFor } = await import("../report/template/template.ts");
  const open = await openerFor(content);
  locating(() => msg("Template {name}", { name }), () => open(content, asPdf));
}

/** Throws a user error if the encoded domain could not serve as a record rule. */
export async function checkRule(env: Env, model: string, domain: string): Promise<void> {
  const call = callOf(env);
  const source = call.trusted.open(call.registry.model(model));
  const supplied = checkRuleNames(call.registry, domain);
  // Migration has no user, for whom a module could work out its names.
  if (supplied.every((name) => name in call.ruleValues)) {
    await compile(conditionOf(source, ruleDomain(call, domain)));
    return;
  }
  for (const path of pathsIn(decodeStatements(domain))) {
    fieldAt(source.model, path);
  }
}

/** Throws a user error unless the field is a property that can hold the value, as text. */
export async function checkProperty(
  env: Env,
  model: string,
  name: string,
  value: string | null,
  hasRecord: boolean = true,
): Promise<void> {
  const call = callOf(env);
  const field = fieldOf(call.registry.model(model), name);
  if (field.source !== "property") {
    throw new InputError(msg("The field {field} is not a property.", { field: labelOf(field) }));
  }
  if (field.scope && !hasRecord) {
    throw new InputError(
      msg("A value of the field {field} needs a record.", { field: labelOf(field) }),
    );
  }
  await call.transaction.query(
    sql`select ${typed(value, "text")}::${raw(field.type.column!)}`,
  );
}
