import type { Call } from "../../call/call.ts";
import type { Model } from "../../registry/model.ts";
import type { Query } from "../../orm/read/search.ts";
import { oneOf } from "../../values/expect.ts";
import { decodeWire } from "../../wire/json.ts";
import { csvLines } from "../csv/write.ts";
import { usualPaths } from "../export-all.ts";
import { clearHeadingOf } from "../sheet/headings.ts";
import { delimiterOf, names, option, type Options } from "./options.ts";

/** What the options of an export ask for. */
interface ExportPlan {
  readonly query: Query;
  readonly format: "csv" | "xlsx";
  pathsOf(call: Call, model: Model): string[];
  /** Once the paths are known to be sound. */
  headerOf(call: Call, model: Model, paths: string[]): string[];
  /** The file, piece by piece. */
  write(header: string[], rows: unknown[][]): Promise<Iterable<string> | Uint8Array>;
}

export function planExport(options: Options, timeZone: string): ExportPlan {
  const fields = option(options, "fields", names);
  const delimiter = option(options, "delimiter", delimiterOf) ?? ",";
  const format = option(options, "format", oneOf("csv", "xlsx")) ?? "csv";
  return {
    query: {
      domain: option(options, "domain", decodeWire) ?? [],
      order: option(options, "order", decodeWire),
    },
    format,
    pathsOf: (call, model) => fields ?? usualPaths(call, model),
    headerOf: ({ catalog }, model, paths) =>
      options.language
        ? paths.map((path) => clearHeadingOf(model, path, catalog.languages.all))
        : paths,
    write: async (header, rows) =>
      format === "xlsx"
        ? (await import("../workbook/write.ts")).xlsxOf(header, rows, timeZone)
        : csvLines(header, rows, { delimiter, timeZone, bom: options.bom === true }),
  };
}
