import type { Call } from "../call/call.ts";
import type { ReportExtension } from "../declarations/report.ts";
import type { Row } from "../orm/rows/row.ts";
import type { AnyRow } from "../typing/env.ts";
import { UserError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";
import type { Report } from "./execute.ts";
import { fileName } from "./file-name.ts";

/** Prints with a layout in code. Each record has a document, and so page numbers, of its own. */
export async function printDrawn(
  call: Call,
  name: string,
  rows: readonly Row[],
  draw: NonNullable<ReportExtension["draw"]>,
): Promise<Report> {
  if (!rows.length) throw new UserError("Choose the records to print.");
  const files = new Map<string, Uint8Array>();
  let size = 0;
  for (const row of rows) {
    const content = await draw(row.id, call.trusted.env);
    checkLimit("report size", size += content.length);
    const title = await (row as Row & AnyRow).rec_name;
    if (rows.length === 1) return { extension: "pdf", content, name: fileName(name, title) };
    files.set(`${fileName(String(files.size + 1), title)}.pdf`, content);
  }
  const { pack } = await import("./template/archive.ts");
  return { extension: "zip", content: pack(files), name: fileName(name) };
}
