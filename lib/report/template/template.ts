// Loaded on first use, with the zip and XML libraries.
import { isUtf8 } from "node:buffer";
import type { Scope } from "../../expression/scope.ts";
import { InputError, locating } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import type { Picture } from "./album.ts";
import { type Files, isArchive, pack, unpack } from "./archive.ts";
import { compilePart } from "./compile.ts";
import type { Part } from "./compiled.ts";
import { compileHtml } from "./html-compile.ts";
import { isHtml, withEncodingMark } from "./html-parse.ts";
import { MANIFEST, manifestEntry, packageFlatFile } from "./package-flat-file.ts";
import type { Renderer } from "./render.ts";

const EXTENSIONS = new Map([
  ["application/vnd.oasis.opendocument.text", "odt"],
  ["application/vnd.oasis.opendocument.spreadsheet", "ods"],
]);

/** The files that hold marks, and what messages call them. */
const PLACES = new Map([["content.xml", "In the body"], ["styles.xml", "In a header or footer"]]);
const THUMBNAIL_ENTRY = /<manifest:file-entry [^<>]*full-path="Thumbnails\/[^<>]*\/>/g;

const PAGE = "page.html";

export interface Template {
  readonly extension: string;
  /** Unpacked, in bytes. */
  readonly size: number;
  /** In the order in which they are filled. An HTML template has one. */
  readonly files: ReadonlyMap<string, Part>;
}

/** Reads and checks a template. Whatever is wrong with it is an input error. */
export function openTemplate(bytes: Uint8Array, forPdf: boolean = false): Template {
  checkLimit("template size", bytes.length);
  if (isArchive(bytes)) return openPackage(unpack(bytes));
  const text = new TextDecoder().decode(bytes);
  if (/<office:document\s/.test(text)) return openPackage(packageFlatFile(text));
  if (!isHtml(text)) throw unknownFormat();
  // LibreOffice would fetch the addresses that a page holds.
  if (forPdf) throw new InputError("Only an OpenDocument template can be turned into PDF.");
  if (!isUtf8(bytes)) throw new InputError("The file is not UTF-8. Save it in that encoding.");
  return { extension: "html", size: bytes.length, files: new Map([[PAGE, compileHtml(text)]]) };
}

function unknownFormat(): InputError {
  return new InputError("It is not an OpenDocument text or spreadsheet. Save it as ODT or ODS.");
}

function openPackage(packaged: Files): Template {
  const textOf = (path: string): string => new TextDecoder().decode(packaged.get(path));
  const extension = EXTENSIONS.get(textOf("mimetype").trim());
  if (textOf(MANIFEST).includes("manifest:encryption-data")) {
    throw new InputError("The file has a password. Save it without one.");
  }
  if (!extension || !packaged.has("content.xml")) throw unknownFormat();
  // Readers look for the type in an archive's first file. The body sets the language of headers.
  const files = new Map<string, Part>([["mimetype", []], ["content.xml", []]]);
  for (const [path, content] of packaged) {
    // The thumbnail shows the template, not the report.
    if (path.startsWith("Thumbnails/")) continue;
    const place = PLACES.get(path);
    const compile = (): Part => compilePart(textOf(path), extension === "ods");
    files.set(path, place ? locating(() => place, compile) : content);
  }
  files.set(MANIFEST, [textOf(MANIFEST).replace(THUMBNAIL_ENTRY, "")]);
  const size = [...packaged.values()].reduce((sum, { length }) => sum + length, 0);
  return { extension, size, files };
}

/** The document that a template gives with these names. */
export async function fill(
  template: Template,
  scope: Scope,
  renderer: Renderer,
): Promise<Uint8Array> {
  const files: Files = new Map();
  for (const [path, part] of template.files) files.set(path, await renderer.render(part, scope));
  const pictures = renderer.takePictures();
  if (template.extension === "html") return withEncodingMark(files.get(PAGE)!);
  return pack(withPictures(files, pictures.filter(({ path }) => !files.has(path))));
}

function withPictures(files: Files, pictures: readonly Picture[]): Files {
  for (const { path, content } of pictures) files.set(path, content);
  const entries = pictures.map(({ path, mediaType }) => manifestEntry(path, mediaType)).join("");
  const manifest = new TextDecoder().decode(files.get(MANIFEST))
    .replace("</manifest:manifest>", (end) => entries + end);
  return files.set(MANIFEST, new TextEncoder().encode(manifest));
}
