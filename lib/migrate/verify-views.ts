import type { Call } from "../call/call.ts";
import { qualify } from "../declarations/data.ts";
import type { Inspector } from "../view/arch.ts";
import type { Declared } from "./data/declared.ts";
import { caution, doubt } from "./journal/cautions.ts";

/** An inspector of views that lays each slip at the door of whoever wrote that XML. */
export async function doubtingSlips(call: Call, records: readonly Declared[]): Promise<Inspector> {
  const { slipFinder } = await import("../view/slips.ts");
  return await slipFinder(call, (problem, { name, xml }, model) => {
    const author = records.findLast(({ module, id, values }) =>
      qualify(module, id) === name && values.data === xml
    );
    if (author) doubt(call, author.module, author.place ?? `view ${author.id}`, problem);
    // No module can mend what an administrator saved, so it never stops a migration.
    else caution(call, `View ${name} of ${model.name}, as the database holds it: ${problem}`);
  });
}
