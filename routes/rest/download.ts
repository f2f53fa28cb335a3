import type { Reply } from "../../lib/rest/operation.ts";
import { own } from "../../lib/values/collections.ts";

const MEDIA_TYPES = {
  odt: "application/vnd.oasis.opendocument.text",
  ods: "application/vnd.oasis.opendocument.spreadsheet",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  csv: "text/csv; charset=utf-8",
  html: "text/html; charset=utf-8",
  pdf: "application/pdf",
  zip: "application/zip",
};

const LONGEST_NAME = 100;

/** The headers of a file to save. Its name comes from records, so it may hold anything. */
export function downloadHeaders(file: NonNullable<Reply["file"]>): Record<string, string> {
  const stem = [...file.name].slice(0, LONGEST_NAME).join("").replace(/^[.\s]+/, "") || "report";
  const name = `${stem}.${file.extension}`.replace(/[\p{C}/\\:*?"<>|'()]/gu, "_");
  const ascii = name.replace(/[^\w .-]/g, "_");
  const encoded = encodeURIComponent(name);
  return {
    "content-type": own(MEDIA_TYPES, file.extension) ?? "application/octet-stream",
    "content-disposition": `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`,
  };
}
