// Loaded on first use, with the zip and XML libraries.
import type { Scope } from "../../expression/scope.ts";
import { InputError, locating } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import type { Picture } from "./album.ts";
import { type Files, isArchive, pack, unpack } from "./archive.ts";
import { compilePart } from "./compile.ts";
import type { Part } from "./compiled.ts";
import { isHtml, PAGE, withEncodingMark } from "./html-file.ts";
import { MANIFEST, manifestEntry, packageFlatFile } from "./package-flat-file.ts";
import type { Renderer } from "./render.ts";

const EXTENSIONS = new Map([
  ["application/vnd.oasis.opendocument.text", "odt"],
  ["application/vnd.oasis.opendocument.spreadsheet", "ods"],
]);

/** The files that hold marks, and what messages call them. */
const PLACES = new Map([["content.xml", "In the body"], ["styles.xml", "In a header or footer"]]);
const THUMBNAIL_ENTRY = /<manifest:file-entry [^<>]*full-path="Thumbnails\/[^<>]*\/>/g;

export interface Template {
  readonly extension: string;
  /** Unpacked, in bytes. */
  readonly size: number;
  /** In the order in which they are filled. An HTML template has one. */
  readonly files: ReadonlyMap<string, Part>;
}

/** The function that reads and checks a template of this format. */
export async function openerFor(
  bytes: Uint8Array,
): Promise<(bytes: Uint8Array, forPdf?: boolean) => Template> {
  return isHtml(bytes) ? (await import("./html-compile.ts")).openPage : openTemplate;
}

/** Reads and checks an OpenDocument template. Whatever is wrong with it is an input error. */
export function openTemplate(bytes: Uint8Array): Template {
  const packaged = filesOf(bytes);
  const textOf = (path: string): string => new TextDecoder().decode(packaged.get(path));
  const extension = EXTENSIONS.get(textOf("mimetype").trim());
  if (textOf(MANIFEST).includes("manifest:encryption-data")) {
    throw new InputError("The file has a password. Save it without one.");
  }
  if (!extension || !packaged.has("content.xml")) {
    throw new InputError("It is not an OpenDocument text or spreadsheet. Save it as ODT or ODS.");
  }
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

function filesOf(bytes: Uint8Array): Files {
  checkLimit("template size", bytes.length);
  if (isArchive(bytes)) return unpack(bytes);
  const text = new TextDecoder().decode(bytes);
  return /<office:document\s/.test(text) ? packageFlatFile(text) : new Map();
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
