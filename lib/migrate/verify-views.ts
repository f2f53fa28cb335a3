import type { Call } from "../call/call.ts";
import { qualify } from "../declarations/data.ts";
import { mistake } from "../registry/mistake.ts";
import { UserError } from "../values/errors.ts";
import { checkViews } from "../view/check-views.ts";
import type { Inspector } from "../view/compose.ts";
import type { Declared } from "./data/declared.ts";
import { caution, doubt } from "./journal/cautions.ts";

/** An inspector of views that lays each slip at the door of whoever wrote that XML. */
async function doubtingSlips(call: Call, records: readonly Declared[]): Promise<Inspector> {
  const { slipFinder } = await import("../view/slips.ts");
  return await slipFinder(call, (problem, { name, xml }, model) => {
    const author = records.findLast(({ module, id, values }) =>
      qualify(module, id) === name && values.data === xml
    );
    if (author) doubt(call, author.module, author.place ?? `view ${author.id}`, problem);
    // No module can mend what an administrator saved, so it never stops a migration.
    else {
      const subject = model ? `View ${name} of ${model.name}` : `Board ${name}`;
      caution(call, `${subject}, as the database holds it: ${problem}`);
    }
  });
}

/** Checks the views of every model, and the boards. */
export async function verifyViews(call: Call, records: readonly Declared[]): Promise<void> {
  const inspect = await doubtingSlips(call, records);
  for (const model of [...call.registry.models.values(), undefined]) {
    await checkViews(call, model, inspect).catch((error) => {
      if (!(error instanceof UserError)) throw error;
      const [, module, id] = /^View (\w+)\.(\S+):/.exec(error.message) ?? [];
      const place = records.find((each) => each.module === module && each.id === id)?.place;
      throw mistake(
        module ?? model?.module ?? "ir",
        place ?? (id ? `view ${id}` : model ? `views of ${model.name}` : "boards"),
        error.message.replace(/^View \S+: /, ""),
      );
    });
  }
}

/** Whether or not the model has a view that it would match. */
export async function verifyXpath(xpath: string): Promise<void> {
  const [{ select }, { parseXml }] = await Promise.all([
    import("../view/inheritance.ts"),
    import("../wire/xml-document.ts"),
  ]);
  select(xpath, parseXml("<form/>"));
}
