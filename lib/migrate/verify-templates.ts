import type { Call } from "../call/call.ts";
import { attempt } from "../call/savepoint.ts";
import { qualify } from "../declarations/data.ts";
import type { ReportExtension } from "../declarations/report.ts";
import { type Dictionary, groupBy } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import type { Declared } from "./data/declared.ts";
import { doubt } from "./journal/cautions.ts";

/** Looks for wrong names in the declared templates, which would otherwise fail only at print. */
export async function verifyTemplates(call: Call, records: readonly Declared[]): Promise<void> {
  const actions = records.filter(({ model }) => model === "ir.action.report");
  // A later module may give an action another template.
  for (const versions of groupBy(actions, ({ module, id }) => qualify(module, id)).values()) {
    const author = versions.findLast(({ values }) => values.report_content !== undefined);
    if (!author) continue;
    const action: Dictionary = Object.assign({}, ...versions.map(({ values }) => values));
    const place = `${author.place ?? `record ${author.id}`}, template ${
      action.report ?? action.name
    }`;
    for (const slip of await slipsOf(call, action)) doubt(call, author.module, place, slip);
  }
}

async function slipsOf(call: Call, action: Dictionary): Promise<string[]> {
  const { report_content: content, report_name: name } = action;
  if (!(content instanceof Uint8Array)) return [];
  const { slipsInTemplate } = await import("../report/slips.ts");
  const model = call.registry.models.get(String(action.model));
  const extensions = call.registry.modules.flatMap(({ reports = [] }) => reports)
    .filter((each) => each.reportName === name && (!model || each.model === model.name));
  try {
    const slips = await slipsInTemplate(call, content, model, extensions.length ? [] : undefined);
    if (!slips.length || !extensions.length) return slips;
    // An extension may give `record` or `user` another meaning, and only running it tells.
    const added = await Promise.all(extensions.map((each) => namesAddedBy(call, each)));
    return await slipsInTemplate(call, content, model, added.flat());
  } catch (error) {
    // The file of a `noupdate` record is not stored again, so nothing has opened it yet.
    if (error instanceof InputError) return [error.message];
    throw error;
  }
}

/** The names that it gives for no records, or none if it needs some. What it writes is undone. */
async function namesAddedBy(call: Call, { add }: ReportExtension): Promise<string[]> {
  let names: string[] = [];
  await attempt(call.work, async () => {
    names = Object.keys(await add([], call.trusted.env, {}));
    throw new Error("Undo the trial.");
  }).catch(() => {});
  return names;
}
