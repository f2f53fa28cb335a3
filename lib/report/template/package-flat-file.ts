import { InputError } from "../../values/errors.ts";
import { childElements, parseXml, serializeXml } from "../../wire/xml-document.ts";
import type { Files } from "./archive.ts";
import { openTag } from "./elements.ts";

export const MANIFEST = "META-INF/manifest.xml";

const SHARED = ["office:font-face-decls", "office:automatic-styles"];

/** The sections of a flat document that go in each file of a package. */
const SECTIONS = {
  content: [...SHARED, "office:body"],
  styles: [...SHARED, "office:styles", "office:master-styles"],
  meta: ["office:meta"],
  settings: ["office:settings"],
};

/** The package for a document that is saved as one XML file: `.fodt` or `.fods`. */
export function packageFlatFile(xml: string): Files {
  const root = parseXml(xml);
  const type = root.getAttribute("office:mimetype") ?? "";
  if (!/^[\w./-]+$/.test(type)) throw new InputError("The document does not state its type.");
  root.removeAttribute("office:mimetype");
  const parts = Object.entries(SECTIONS).map(([name, sections]) => {
    const content = childElements(root).filter(({ tagName }) => sections.includes(tagName));
    const tag = `office:document-${name}`;
    const start = openTag(root).replace(root.tagName, tag);
    return [`${name}.xml`, `${start}>${content.map(serializeXml).join("")}</${tag}>`];
  });
  const version = root.getAttribute("office:version")?.replace(/[^\d.]/g, "") ?? "1.2";
  const manifest = manifestOf(type, version, parts.map(([path]) => path));
  const files = [["mimetype", type], ...parts, [MANIFEST, manifest]];
  return new Map(files.map(([path, text]) => [path, new TextEncoder().encode(text)]));
}

function manifestOf(type: string, version: string, paths: readonly string[]): string {
  return [
    '<manifest:manifest xmlns:manifest="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"',
    ` manifest:version="${version}">`,
    manifestEntry("/", type, ` manifest:version="${version}"`),
    ...paths.map((path) => manifestEntry(path, "text/xml")),
    "</manifest:manifest>",
  ].join("");
}

export function manifestEntry(path: string, type: string, more: string = ""): string {
  return `<manifest:file-entry manifest:full-path="${path}" manifest:media-type="${type}"${more}/>`;
}
