import { type Declaring, decodeText } from "../data/decode.ts";

const DECLARATION = /^\s*<\?xml\s[^>]*\?>/;

const XML: Declaring = {
  nameIn: (text) => /encoding\s*=\s*["']([^"']+)/.exec(DECLARATION.exec(text)?.[0] ?? "")?.[1],
  utf8: 'encoding="UTF-8"',
  place: '<?xml … encoding="…"?>',
};

/** The text of an XML file however it was saved, with line feeds and without its declaration. */
export function decodeXml(bytes: Uint8Array): string {
  return decodeText(bytes, XML).replace(DECLARATION, (all) => all.replace(/[^\n]/g, ""));
}
