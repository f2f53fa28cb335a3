import { ModuleFile } from "../../declarations/data.ts";
import { blaming, mistake } from "../../registry/mistake.ts";
import type { Registry } from "../../registry/registry.ts";
import type { Declared } from "./declared.ts";
import { readModuleFile } from "./files.ts";

/** A report's record with its template in it, so that a changed file is a changed record. */
export async function withTemplate(record: Declared): Promise<Declared> {
  const { module, id, values: { report: file } } = record;
  if (!(file instanceof ModuleFile)) return record;
  const values = { ...record.values, report: `${module}/${file.name}` };
  await blaming(module, `record ${id}`, async () => {
    Object.assign(values, { report_content: await readModuleFile(file.url, values.report) });
  });
  return { ...record, values };
}

/** A slip in the name would otherwise show only as an undefined name, on somebody's screen. */
export function checkReportExtensions({ modules }: Registry, records: readonly Declared[]): void {
  const actions = records.filter(({ model }) => model === "ir.action.report");
  for (const { name, reports = [] } of modules) {
    for (const { model, reportName } of reports) {
      if (
        actions.some(({ values }) => values.report_name === reportName && values.model === model)
      ) {
        continue;
      }
      const problem = `no report on ${model} has that name. Mend it, or declare the report.`;
      throw mistake(name, `extendReport() of ${reportName}`, problem);
    }
  }
}
