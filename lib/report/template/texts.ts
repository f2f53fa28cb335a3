import type { Piece } from "./compiled.ts";
import { openTemplate } from "./template.ts";

/** The static texts of a template, each once. */
export function textsOfTemplate(bytes: Uint8Array): string[] {
  const { files } = openTemplate(bytes);
  const xml = ["content.xml", "styles.xml"].map((path) => files.get(path) ?? [])
    .flatMap((part) => part instanceof Uint8Array ? [] : part).flatMap(xmlOf);
  const texts = xml.flatMap((stretch) => stretch.split(/<[^>]*>/))
    .map((text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)).trim());
  return [...new Set(texts.filter((text) => /\p{L}/u.test(text)))];
}

function xmlOf(piece: Piece): string[] {
  if (typeof piece === "string") return [piece];
  return "body" in piece ? piece.body.flatMap(xmlOf) : [];
}
