// What `ir.model.log` needs of the framework.
import { sql } from "../db/sql.ts";
import { callOf } from "../orm/env.ts";
import { fieldOf } from "../registry/model.ts";
import { buttonTexts, choicesOf, titleOf } from "../registry/titles.ts";
import type { Env } from "../typing/env.ts";
import { actionsOf } from "../view/actions.ts";

/** The target of an event, in labels. What the code no longer has keeps its name. */
export async function describeEvent(
  env: Env,
  name: string,
  event: string,
  target: string | null,
): Promise<string | null> {
  const call = callOf(env);
  const model = call.registry.models.get(name);
  if (!model || !target) return target;
  const [subject, state] = target.split(":");
  switch (event) {
    case "write":
      return target.split(",").map((each) =>
        model.fields.has(each) ? titleOf(fieldOf(model, each)) : each
      ).join(", ");
    case "button":
      return model.methods.get(target)?.button
        ? buttonTexts(model.methods.get(target)!).string
        : target;
    case "transition":
      return model.fields.has(subject) && new Map(choicesOf(fieldOf(model, subject))).get(state) ||
        state;
    default: {
      const actions = [...(await actionsOf(call)).byId.values()];
      return actions.find(({ definition }) => definition.wiz_name === subject)?.definition.name ??
        target;
    }
  }
}

/** Deletes the events that are older than the setting `LOG_DAYS` allows. */
export async function clearOldEvents(env: Env): Promise<void> {
  const { logDays } = callOf(env).catalog.settings;
  if (!logDays) return;
  await env.execute(
    sql`delete from littoral.ir_model_log where create_date < ${
      env.now().subtract({ days: logDays })
    }`,
  );
}
