import { defineModel, fields } from "littoral";
import { checkTemplate } from "../../lib/system/checks.ts";
import { COMMON, KIND } from "./action.ts";
import { modelChoices } from "./choices.ts";

export const ReportAction = defineModel("ir.action.report", {
  ...KIND,
  string: "Report",
  fields: {
    ...COMMON,
    report_name: fields.char("Internal name", {
      required: true,
      help: "What clients and wizards call it by.",
    }),
    model: fields.selection("get_models", "Model"),
    report: fields.char("File name"),
    report_content: fields.binary("Template", {
      filename: "report",
      help: "An ODT, ODS or HTML file.",
    }),
    extension: fields.selection([["pdf", "PDF"]], "Convert to", {
      help: "For an ODT or ODS template. The server needs LibreOffice.",
    }),
    single: fields.boolean("A document per record", { help: "Several come in a zip file." }),
  },
});

ReportAction.choices("model", [], modelChoices);

ReportAction.validate(["report_content", "extension"], async (reports) => {
  for (const { report, name, report_content, extension } of reports) {
    const content = await report_content;
    if (content) await checkTemplate(report ?? `of "${name}"`, content, extension === "pdf");
  }
});
