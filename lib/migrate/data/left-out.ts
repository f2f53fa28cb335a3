import type { Call } from "../../call/call.ts";
import { leftOut } from "../../declarations/unlisted.ts";
import { mistake } from "../../registry/mistake.ts";
import type { Registry } from "../../registry/registry.ts";
import { doubt } from "../journal/cautions.ts";
import type { Declared } from "./declared.ts";

/** Saves a declared record. If it names what a module forgot to list, that is what goes wrong. */
export async function mindingLists(
  call: Call,
  record: Declared,
  place: string,
  save: () => Promise<void>,
): Promise<void> {
  const problem = problemOf(call.registry, record);
  if (!problem) return await save();
  await save().catch(() => Promise.reject(mistake(record.module, place, problem)));
  // A record that has not changed is not saved again, so nothing refuses it.
  doubt(call, record.module, place, problem);
}

function problemOf({ models, wizards }: Registry, { model, values }: Declared): string | undefined {
  const isSystem = model.startsWith("ir.");
  const named = isSystem ? [values.model, values.res_model, values.context_model] : [];
  // A keyword names its model as "model,-1".
  const missing = [model, ...named].map((name) => String(name).split(",")[0])
    .filter((name) => !models.has(name));
  const wizard = isSystem && !wizards.has(String(values.wiz_name)) && values.wiz_name;
  return missing.map((name) => leftOut("model", name)).find(Boolean) ?? leftOut("wizard", wizard);
}
