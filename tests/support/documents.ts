// Small OpenDocument files, and what can be read in them.
import { crc32, deflateSync } from "node:zlib";
import { Buffer } from "node:buffer";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { escapeXml } from "../../lib/values/text.ts";
import { childElements, parseXml } from "../../lib/wire/xml-document.ts";

const OASIS = "urn:oasis:names:tc:opendocument:xmlns";
const NAMESPACES = [
  ...["office", "style", "text", "table"].map((name) => `xmlns:${name}="${OASIS}:${name}:1.0"`),
  `xmlns:draw="${OASIS}:drawing:1.0" xmlns:of="${OASIS}:of:1.2"`,
  `xmlns:svg="${OASIS}:svg-compatible:1.0"`,
  'xmlns:xlink="http://www.w3.org/1999/xlink" office:version="1.2"',
].join(" ");

export const link = (source, label = source) =>
  `<text:a xlink:href="relatorio://${encodeURIComponent(source)}">${escapeXml(label)}</text:a>`;

/** In a text, `{{…}}` becomes a placeholder and `[[…]]` a link. */
const marked = (xml) =>
  xml.replace(/\[\[(.+?)\]\](?!\])/g, (_, source) => link(source)).replace(
    /\{\{(.+?)\}\}(?!\})/g,
    (_, source) =>
      `<text:placeholder text:placeholder-type="text">${
        escapeXml(`<${source}>`)
      }</text:placeholder>`,
  );

export const lines = (...texts) => texts.map((text) => `<text:p>${text}</text:p>`).join("");

/** Each row is a list of texts or of whole cells, or else XML. */
export function table(...rows) {
  const cell = (text) =>
    text.startsWith("<table:") ? text : `<table:table-cell>${lines(text)}</table:table-cell>`;
  const columns = Array.from(
    { length: Math.max(...rows.filter(Array.isArray).map((row) => row.length)) },
    (_, at) => `<table:table-column table:style-name="c${at}"/>`,
  );
  const body = rows.map((row) =>
    Array.isArray(row) ? `<table:table-row>${row.map(cell).join("")}</table:table-row>` : row
  );
  return `<table:table table:name="T">${columns.join("")}${body.join("")}</table:table>`;
}

/** A frame that shows a picture. */
export const frame = (code, size = 'svg:width="4cm" svg:height="4cm"') =>
  `<draw:frame draw:name="image: ${escapeXml(code)}" text:anchor-type="as-char" ${size}>` +
  "<draw:text-box><text:p>Logo</text:p></draw:text-box></draw:frame>";

/** A grey picture. */
export function png(width, height) {
  const word = (number) => Buffer.from(number.toString(16).padStart(8, "0"), "hex");
  const chunk = (type, ...data) => {
    const body = Buffer.concat([Buffer.from(type), ...data]);
    return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
  };
  const row = Buffer.alloc(width + 1, 128).fill(0, 0, 1);
  return new Uint8Array(Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", word(width), word(height), Buffer.from([8, 0, 0, 0, 0])),
    chunk("IDAT", deflateSync(Buffer.concat(Array(height).fill(row)))),
    chunk("IEND"),
  ]));
}

const typeOf = (kind) => `application/vnd.oasis.opendocument.${kind}`;
const bodyOf = (kind, xml) =>
  `<office:body><office:${kind}>${marked(xml)}</office:${kind}></office:body>`;

/** A document in one XML file, which LibreOffice can open. */
export function flat(kind, body) {
  const start = `<office:document ${NAMESPACES} office:mimetype="${typeOf(kind)}">`;
  return strToU8(`<?xml version="1.0"?>${start}${bodyOf(kind, body)}</office:document>`);
}

function packaged(kind, body, footer = "", more = {}) {
  const part = (name, xml) =>
    strToU8(`<office:document-${name} ${NAMESPACES}>${xml}</office:document-${name}>`);
  return zipSync({
    "content.xml": part("content", bodyOf(kind, body)),
    "styles.xml": part("styles", `<style:footer>${marked(footer)}</style:footer>`),
    mimetype: strToU8(typeOf(kind)),
    ...more,
  }, { mtime: "2020-01-01" });
}

export const odt = (...parts) => packaged("text", ...parts);
export const ods = (...parts) => packaged("spreadsheet", ...parts);

export const xmlOf = (document, part = "content.xml") => strFromU8(unzipSync(document)[part]);

export const elements = (document, name, part) =>
  Array.from(parseXml(xmlOf(document, part)).getElementsByTagName(name));

/** As a reader shows it: only white space that is marked up is sure to stay. */
function shown(node) {
  if (node.nodeName === "text:s") return " ".repeat(Number(node.getAttribute("text:c") ?? 1));
  const special = { "text:tab": "\t", "text:line-break": "\n" }[node.nodeName];
  return special ?? node.nodeValue?.replace(/[ \n]+/g, " ") ??
    [...node.childNodes].map(shown).join("");
}

export const paragraphs = (document, part) => elements(document, "text:p", part).map(shown);

/** The text of each cell, or what `read` gives for it, row by row. */
export function rows(document, read = (cell) => childElements(cell).map(shown).join("\n")) {
  return elements(document, "table:table-row").map((row) => childElements(row).map(read));
}

/** A cell's type and value, as in `float 2`. */
export function typed(cell) {
  const type = cell.getAttribute("office:value-type");
  const value = cell.getAttribute(type === "float" ? "office:value" : `office:${type}-value`);
  return [type, value].filter(Boolean).join(" ");
}
