// Records name fields and wizards as text, and do not follow when the code drops those.
import { sha256 } from "../values/text.ts";
import type { State } from "./schema/storage.ts";
import type { Call } from "../call/call.ts";
import { sql } from "../db/sql.ts";
import { mistake } from "../registry/mistake.ts";
import { checkRule } from "../system/checks.ts";
import { SetupError, UserError } from "../values/errors.ts";
import { caution, doubt } from "./journal/cautions.ts";
import { shapesOf } from "./misfits.ts";

const BROKEN = "broken rule ";

/**
 * A rule on a field that has gone would fail every search of its users. Gives the marks, to be kept
 * among the shapes, of the rules that it lets through though they cannot work.
 */
export async function verifyRules(call: Call, former: State["shapes"]): Promise<State["shapes"]> {
  const rules = await call.env.query<{ id: number; name: string; model: string; domain: string }>(
    sql`
    select g.id, g.name, g.model, r.domain from littoral.ir_rule r
    join littoral.ir_rule_group g on g.id = r.rule_group where g.active order by r.id`,
  );
  const shapes = shapesOf(call.registry);
  const gone = Object.keys(former).filter((path) =>
    shapes[path] === undefined && !path.startsWith(BROKEN)
  );
  const broken: Record<string, string> = {};
  const active = rules.filter(({ model }) => call.registry.models.has(model));
  for (const { id, name, model, domain } of active) {
    await checkRule(call.env, model, domain).catch((error) => {
      if (!(error instanceof UserError || error instanceof SetupError)) throw error;
      const problem = `The record rule "${name}" (${
        call.catalog.nameOf("ir.rule.group", id) ?? `id ${id}`
      }) on ${model} cannot work: ${error.message} Change or delete the rule first.`;
      // One that was broken before must not keep the server, on which it is mended, from starting.
      const mark = `${BROKEN}${id} ${sha256(domain).slice(0, 12)}`;
      if (gone.length && former[mark] === undefined) throw new SetupError(problem);
      broken[mark] = "";
      caution(call, problem);
    });
  }
  return broken;
}

export async function verifyWizardActions(call: Call): Promise<void> {
  const actions = await call.env.query<{ id: number; name: string; wiz_name: string }>(
    sql`select id, name, wiz_name from littoral.ir_action_wizard where active order by id`,
  );
  const orphans = actions.filter(({ wiz_name }) => !call.registry.wizards.has(wiz_name));
  for (const { id, name, wiz_name } of orphans) {
    const [module, declaredAs] = call.catalog.nameOf("ir.action.wizard", id)?.split(".") ?? [];
    const problem =
      `there is no wizard ${wiz_name}. List it in the module's \`wizards\`, or remove the action.`;
    if (module) doubt(call, module, `record ${declaredAs}`, problem);
    else caution(call, `The action "${name}" cannot work: ${problem}`);
  }
}

/** A window without a model shows a board, and only such a window can. */
export async function verifyWindows(call: Call): Promise<void> {
  const windows = await call.env.query<{ id: number; name: string; res_model: string | null }>(sql`
    select w.id, w.name, w.res_model from littoral.ir_action_act_window w
    where w.active and (w.res_model is null) <> exists (
      select from littoral.ir_action_act_window_view link
      join littoral.ir_ui_view v on v.id = link.view where link.act_window = w.id and v.model is null
    ) order by w.id`);
  for (const { id, name, res_model } of windows) {
    const [module, declaredAs] = call.catalog.nameOf("ir.action.act_window", id)?.split(".") ?? [];
    const problem = res_model
      ? "a window on a model cannot show a board. Take the model or that view out."
      : "it has no model. Give it one, or a board as its view.";
    if (module) throw mistake(module, `record ${declaredAs}`, problem);
    caution(call, `The action "${name}" cannot work: ${problem}`);
  }
}
