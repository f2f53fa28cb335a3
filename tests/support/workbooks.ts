import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";

/** A workbook that LibreOffice has saved. */
export function saved(name: string): Uint8Array {
  return readFileSync(new URL(`workbooks/${name}`, import.meta.url));
}

function zipped(files: Record<string, string>): Uint8Array {
  return zipSync(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])),
    { level: 1 },
  );
}

const relation = (kind, target) =>
  `<Relationship Id="${kind}" Type="x/${kind}" Target="${target}"/>`;

/** An .xlsx as other programs write it. Style 1 has the first of the formats, and so on. */
export function xlsx(rows: string, { formats = [], strings = "", settings = "" } = {}): Uint8Array {
  const codes = formats.map((code, at) => `<numFmt numFmtId="${200 + at}" formatCode='${code}'/>`);
  const styles = formats.map((code, at) => `<xf numFmtId="${code.length ? 200 + at : code}"/>`);
  return zipped({
    "_rels/.rels": `<R>${relation("officeDocument", "/xl/book.xml")}</R>`,
    "xl/book.xml": `<x:workbook>${settings}<x:sheets><x:sheet state="hidden" r:id="none"/>` +
      '<x:sheet r:id="worksheet"/></x:sheets></x:workbook>',
    "xl/_rels/book.xml.rels": `<R>${relation("worksheet", "a.xml")}${relation("styles", "b.xml")}${
      relation("sharedStrings", "../c.xml")
    }</R>`,
    "xl/a.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    "xl/b.xml": `<s><numFmts>${codes.join("")}</numFmts><cellXfs><xf/>${
      styles.join("")
    }</cellXfs></s>`,
    "c.xml": `<sst>${strings}</sst>`,
  });
}

export function ods(rows: string): Uint8Array {
  return zipped({
    "content.xml": `<office:spreadsheet><table:table>${rows}</table:table></office:spreadsheet>`,
  });
}
