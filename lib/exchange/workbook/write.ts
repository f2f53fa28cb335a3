// Import this file only on demand: its library would add to every start-up.
import { Buffer } from "node:buffer";
import { pack } from "../../report/template/archive.ts";
import { entryOf } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { written } from "./write-cell.ts";

// Excel's own bounds.
const [MOST_ROWS, LONGEST_TEXT] = [1_048_576, 32_767];
const WIDEST_COLUMN = 60;

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** An .xlsx of one sheet, with no formula in it. */
export function xlsxOf(
  header: readonly string[],
  rows: readonly (readonly unknown[])[],
  timeZone: string,
): Uint8Array {
  if (rows.length >= MOST_ROWS) {
    throw new InputError("A sheet cannot hold so many rows. Export CSV.");
  }
  const styles = new Styles();
  const letters = header.map((_, column) => lettersOf(column));
  const widths = header.map(() => 8);
  const lines = [header, ...rows].map((values, row) => {
    const cells = values.map((value, column) => {
      if (value === "") return "";
      const { text, stored, type, format } = written(value, timeZone);
      if (text.length > LONGEST_TEXT) throw tooLong(row + 1, header[column]);
      widths[column] = Math.min(Math.max(widths[column], text.length + 3), WIDEST_COLUMN);
      const style = styles.idOf(format, !row, /^[\s=+@-]|\s$/.test(text) && !type);
      const start = `<c r="${letters[column]}${row + 1}" s="${style}"`;
      return type
        ? `${start} t="${type}"><v>${stored}</v></c>`
        : `${start} t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
    });
    return Buffer.from(`<row r="${row + 1}">${cells.join("")}</row>`);
  });
  const files = Object.entries({ ...FRAME, "xl/styles.xml": styles.xml() })
    .map(([path, xml]): [string, Uint8Array] => [path, Buffer.from(DECLARATION + xml)]);
  return pack(new Map([...files, ["xl/worksheets/sheet1.xml", sheetOf(widths, lines)]]));
}

function tooLong(row: number, heading: string): InputError {
  return new InputError(msg(
    "Row {row}, column {column}: A cell cannot hold so long a text. Leave the column out, or export CSV.",
    { row, column: shown(heading) },
  ));
}

function lettersOf(column: number): string {
  const last = String.fromCharCode(65 + column % 26);
  return column < 26 ? last : lettersOf(Math.floor(column / 26) - 1) + last;
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(
    /_(?=x[\da-fA-F]{4})|[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
    (sign) => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

function sheetOf(widths: readonly number[], lines: readonly Uint8Array[]): Uint8Array {
  const columns = widths.map((width, at) =>
    `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`
  );
  const start = `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">` +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
    `</sheetView></sheetViews><cols>${columns.join("")}</cols><sheetData>`;
  return Buffer.concat([Buffer.from(start), ...lines, Buffer.from("</sheetData></worksheet>")]);
}

/** The styles that cells have asked for. */
class Styles {
  static readonly #FIRST_CUSTOM = 164;
  readonly #formats = new Map([["General", 0], ["@", 49]]);
  readonly #styles = new Map<string, number>();

  constructor() {
    this.idOf("General", false, false);
  }

  /** A quoted text stays one when its cell is edited. */
  idOf(format: string, isBold: boolean, isQuoted: boolean): number {
    const id = entryOf(this.#formats, format, () => Styles.#FIRST_CUSTOM + this.#formats.size);
    const xml = `<xf numFmtId="${id}" fontId="${Number(isBold)}" fillId="0" borderId="0" xfId="0"` +
      `${isQuoted ? ' quotePrefix="1"' : ""} applyNumberFormat="1" applyFont="1"/>`;
    return entryOf(this.#styles, xml, () => this.#styles.size);
  }

  xml(): string {
    const list = (name: string, items: string[]): string =>
      items.length ? `<${name} count="${items.length}">${items.join("")}</${name}>` : "";
    const formats = [...this.#formats].filter(([, id]) => id >= Styles.#FIRST_CUSTOM)
      .map(([code, id]) => `<numFmt numFmtId="${id}" formatCode="${code}"/>`);
    const font = (bold: string): string =>
      `<font>${bold}<sz val="11"/><name val="Calibri"/></font>`;
    const fill = (pattern: string): string =>
      `<fill><patternFill patternType="${pattern}"/></fill>`;
    return [
      `<styleSheet ${MAIN}>`,
      list("numFmts", formats),
      list("fonts", ["", "<b/>"].map(font)),
      list("fills", ["none", "gray125"].map(fill)),
      list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
      list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list("cellXfs", [...this.#styles.keys()]),
      list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      "</styleSheet>",
    ].join("");
  }
}

function relations(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(([kind, target], at) =>
    `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${kind}" Target="${target}"/>`
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${
    items.join("")
  }</Relationships>`;
}

function contentType(path: string, kind: string): string {
  const type = `application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml`;
  return `<Override PartName="/xl/${path}.xml" ContentType="${type}"/>`;
}

const FRAME = {
  "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    '<Default Extension="xml" ContentType="application/xml"/>' +
    contentType("workbook", "sheet.main") + contentType("worksheets/sheet1", "worksheet") +
    contentType("styles", "styles") + "</Types>",
  "_rels/.rels": relations({ officeDocument: "xl/workbook.xml" }),
  "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/>` +
    '</bookViews><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
  "xl/_rels/workbook.xml.rels": relations({
    worksheet: "worksheets/sheet1.xml",
    styles: "styles.xml",
  }),
};
