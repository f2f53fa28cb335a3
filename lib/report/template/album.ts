import type { ImageMeta } from "image-meta";
import type { Bytes } from "../../expression/value.ts";
import { own } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { sha256 } from "../../values/text.ts";

export interface Picture {
  readonly content: Uint8Array;
  readonly mediaType: string;
  /** In a package. Equal pictures share it. */
  readonly path: string;
  /** In pixels, as it is stored: LibreOffice does not turn a photograph as its EXIF asks. */
  readonly width: number;
  readonly height: number;
}

const MEDIA_TYPES = {
  png: "image/png",
  jpg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  bmp: "image/bmp",
  tiff: "image/tiff",
  svg: "image/svg+xml",
};

// Whatever shows such a drawing, such as LibreOffice on the server, would fetch what it points at.
const REACHES_OUT =
  /href\s*=\s*["'](?!#|data:image\/(png|jpe?g|gif)[;,])|url\(\s*(?!["']?(#|data:))\S|<!ENTITY|@import/i;

/** The pictures of one document. */
export class Album {
  readonly #byFile = new Map<Bytes, Picture>();
  readonly #byPath = new Map<string, Picture>();

  /** `count` hears the size of each new picture. */
  constructor(private readonly count: (size: number) => void) {}

  get pictures(): Picture[] {
    return [...this.#byPath.values()];
  }

  async add(file: Bytes): Promise<Picture> {
    if (!this.#byFile.has(file)) {
      const picture = await recognised(await file.read());
      if (!this.#byPath.has(picture.path)) {
        this.count(picture.content.length);
        this.#byPath.set(picture.path, picture);
      }
      this.#byFile.set(file, this.#byPath.get(picture.path)!);
    }
    return this.#byFile.get(file)!;
  }
}

/** The bytes say what they are, whatever type a template states. */
async function recognised(content: Uint8Array): Promise<Picture> {
  const { type = "", width = 0, height = 0 } = await measured(content) ?? {};
  const mediaType = own(MEDIA_TYPES, type);
  if (!mediaType || !width || !height) {
    throw new InputError("The file is not a picture. Use PNG, JPEG, GIF, WebP, BMP, TIFF or SVG.");
  }
  if (type === "svg" && REACHES_OUT.test(new TextDecoder().decode(content))) {
    throw new InputError("The picture links to other files. Embed them, or save it as PNG.");
  }
  return { content, mediaType, path: `Pictures/${sha256(content)}.${type}`, width, height };
}

async function measured(content: Uint8Array): Promise<ImageMeta | undefined> {
  const { imageMeta } = await import("image-meta");
  try {
    return imageMeta(content);
  } catch {
    return undefined;
  }
}
