// A frame named `image: …` shows the picture that its expression gives.
import type { Expression } from "../../expression/syntax.ts";
import {
  asText,
  Bytes,
  Custom,
  isList,
  mismatch,
  truthOf,
  type Value,
} from "../../expression/value.ts";
import { own } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { childElements, type Element, serializeXml } from "../../wire/xml-document.ts";
import type { Picture } from "./album.ts";
import type { Piece } from "./compiled.ts";
import { detach, FRAME, openTag } from "./elements.ts";

/** In centimetres. A side that is undefined follows from the other. */
interface Size {
  readonly width?: number;
  readonly height?: number;
}

/** What `fit` gives: a picture to show whole and undistorted, within a size or else its frame. */
export class Fitted extends Custom {
  readonly kind = "a picture";

  constructor(readonly file: Value, readonly width: Value, readonly height: Value) {
    super();
  }

  override isTrue(): boolean {
    return truthOf(this.file);
  }
}

const CENTIMETRES = { cm: 1, mm: 0.1, in: 2.54, pt: 2.54 / 72, pc: 2.54 / 6, px: 2.54 / 96 };

/** What would fix the size, or the place in a sheet whose rows move. */
const OUTDATED = /^(draw:name|svg:(width|height)|style:rel-(width|height)|table:end-.*)$/;

// A template with no picture of its own need not declare them.
const SVG = "urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0";
const XLINK = "http://www.w3.org/1999/xlink";

/** Empties a frame, and answers with the piece that fills it. */
export function takePicture(frame: Element, source: string, value: Expression): Piece {
  const children = childElements(frame);
  const side = (name: string): number | undefined =>
    centimetres(frame.getAttribute(`svg:${name}`) ?? children[0]?.getAttribute(`fo:min-${name}`));
  const drawn = { width: side("width"), height: side("height") };
  const captions = children.filter(({ tagName }) => /^svg:(title|desc)$/.test(tagName))
    .map(serializeXml).join("");
  children.forEach(detach);
  for (const { name } of [...frame.attributes]) {
    if (OUTDATED.test(name)) frame.removeAttribute(name);
  }
  frame.setAttribute("xmlns:svg", SVG);
  const start = openTag(frame);
  return {
    kind: "markup",
    source,
    values: [value],
    async make([given], { album }) {
      const { file, asked, isFitted } = requestOf(given);
      if (!truthOf(file)) return "";
      if (!(file instanceof Bytes)) throw mismatch("a file, such as a binary field", file);
      const picture = await album.add(file);
      const { width, height } = sizeOf(picture, asked ?? drawn, isFitted);
      return `${start} svg:width="${width.toFixed(3)}cm" svg:height="${height.toFixed(3)}cm">` +
        `<draw:image xmlns:xlink="${XLINK}" xlink:href="${picture.path}" xlink:type="simple"` +
        ` xlink:show="embed" xlink:actuate="onLoad"/>${captions}</${FRAME}>`;
    },
  };
}

/** A file, `fit(…)` of one, or Tryton's `(file, type, width, height)`. */
function requestOf(given: Value): { file: Value; asked?: Size; isFitted: boolean } {
  const isFitted = given instanceof Fitted;
  const [file = null, , width = null, height = null] = isFitted
    ? [given.file, null, given.width, given.height]
    : isList(given)
    ? given
    : [given];
  const asked = width || height ? { width: lengthOf(width), height: lengthOf(height) } : undefined;
  return { file, asked, isFitted };
}

function lengthOf(value: Value): number | undefined {
  if (!value) return undefined;
  const length = centimetres(asText(value));
  if (!length) throw new InputError("Write a picture's width or height with its unit, as '3cm'.");
  return length;
}

function centimetres(length: string | null | undefined): number | undefined {
  const [, amount, unit = ""] = /^(\d{0,6}\.?\d+) ?([a-z]+)$/.exec(length ?? "") ?? [];
  return Number(amount) * (own(CENTIMETRES, unit) ?? NaN) || undefined;
}

function sizeOf(picture: Picture, { width, height }: Size, isFitted: boolean): Required<Size> {
  if (width && height && !isFitted) return { width, height };
  const scale = width || height
    ? Math.min((width ?? Infinity) / picture.width, (height ?? Infinity) / picture.height)
    : CENTIMETRES.px;
  return { width: picture.width * scale, height: picture.height * scale };
}
