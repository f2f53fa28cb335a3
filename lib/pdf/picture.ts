// The library trusts a picture's bytes, so they are checked before it sees them.
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { UserError } from "../values/errors.ts";

/** Transparency is drawn from unpacked pixels, of up to 8 bytes each. */
const MOST_PIXELS = 16_000_000;

export function damagedPicture(): UserError {
  return new UserError("A picture in this document is damaged. Upload it again.");
}

/** A picture as the library takes it. */
export function dataOf(picture: Uint8Array): string {
  const bytes = Buffer.from(picture);
  const isPng = bytes.toString("latin1", 0, 4) === "\x89PNG";
  if (isPng) checkPng(bytes);
  else if (bytes.toString("hex", 0, 2) !== "ffd8") {
    throw new UserError("A picture in a PDF must be a PNG or a JPEG.");
  }
  return `data:image/${isPng ? "png" : "jpeg"};base64,${bytes.toString("base64")}`;
}

function checkPng(bytes: Buffer): void {
  if (bytes.length < 33 || bytes.toString("latin1", 12, 16) !== "IHDR") throw damagedPicture();
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (!width || !height) throw damagedPicture();
  if (width * height > MOST_PIXELS) {
    throw new UserError("A PNG in a PDF may have 16 million pixels at most.");
  }
  const parts = [];
  for (let at = 8; at + 8 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    if (bytes.toString("latin1", at + 4, at + 8) !== "IDAT") continue;
    parts.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  try {
    inflateSync(Buffer.concat(parts), { maxOutputLength: (width * 8 + 8) * (height + 8) });
  } catch {
    throw damagedPicture();
  }
}
