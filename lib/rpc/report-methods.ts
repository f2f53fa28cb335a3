import type { Call } from "../call/call.ts";
import { executeReport, reportNames } from "../report/execute.ts";
import { Refusal } from "../values/errors.ts";
import { dictionary, ids, optional, shown } from "../values/expect.ts";
import { type Procedure, procedure } from "./procedure.ts";

/** Reports are records, so only a call can tell which there are. */
export async function reportMethods(call: Call): Promise<string[]> {
  return (await reportNames(call)).map((name) => `report.${name}.execute`);
}

export function reportProcedure(report: string): Procedure {
  return procedure("read", { ids, data: optional(dictionary) }, async (call, { ids, data }) => {
    if (!(await reportNames(call)).includes(report)) {
      throw new Refusal(403, `The report ${shown(report)} is not offered.`);
    }
    const { extension, content, name } = await executeReport(call, report, ids, data);
    const printsDirectly = false;
    return [extension, content, printsDirectly, name];
  });
}
