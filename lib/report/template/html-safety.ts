// Escaping keeps a value text only where a browser takes text for text. These are the other places.
import { InputError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import type { HtmlElement } from "./html-parse.ts";

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&#34;",
  "'": "&#39;",
  "\0": "\ufffd",
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"'\0]/g, (character) => ENTITIES[character]);
}

/** A colour, a length, a keyword or a font's name. Anything else becomes `unset`. */
export function cssValue(text: string): string {
  const bare = text.replace(/\b(rgb|hsl)a?\([\d\s.,%]*\)/gi, "");
  return /^[\p{L}\d #%.,+_-]*$/u.test(bare) ? text : "unset";
}

/** Elements whose attributes load code, or change other attributes. */
const ACTIVE = /^(script|iframe|frame|object|embed|applet|param|base|link|animate|set|use)$/;
const CODE_ATTRIBUTE = /^(on.*|srcdoc|http-equiv|charset|xml:base)$/;
const ADDRESS_ATTRIBUTE = /^(.*:)?(href|src|action|formaction|poster|cite|background|ping)$/;

const HARMLESS_SCHEMES = ["http", "https", "mailto", "tel"];
const CODE_SCHEMES = ["javascript", "vbscript", "data"];

/** Throws unless an attribute can hold values. `start` is the template's text before the first. */
export function requireInert({ tag, attributes }: HtmlElement, name: string, start: string): void {
  const isCode = ACTIVE.test(tag) || CODE_ATTRIBUTE.test(name) || "http-equiv" in attributes ||
    ADDRESS_ATTRIBUTE.test(name) && CODE_SCHEMES.includes(schemeOf(start) ?? "") &&
      !isEmbeddedPicture(tag, start);
  if (!isCode) return;
  throw new InputError(
    msg(
      'A value in "{name}" of <{tag}> could run as code. Put it in another element\'s data- attribute.',
      { name, tag },
    ),
  );
}

/** A value as a part of an attribute, after the template's own text `before`. */
export function attributePart(name: string, before: string, value: string): string {
  if (name === "style") return cssValue(value);
  const isParameter = ADDRESS_ATTRIBUTE.test(name) && /[?#]/.test(before);
  return isParameter ? encodeURIComponent(value.toWellFormed()) : value;
}

/** An attribute that holds values. Only the template itself may give an address an unusual scheme. */
export function attributeHtml(tag: string, name: string, start: string, whole: string): string {
  const scheme = ADDRESS_ATTRIBUTE.test(name) ? schemeOf(whole) : undefined;
  const isSafe = !scheme || HARMLESS_SCHEMES.includes(scheme) || scheme === schemeOf(start) ||
    isEmbeddedPicture(tag, whole);
  return ` ${name}="${isSafe ? escapeHtml(whole) : "about:invalid"}"`;
}

/** Browsers pass over spaces and control characters in it. */
function schemeOf(address: string): string | undefined {
  return /^([a-z][a-z\d+.-]*):/.exec(address.replace(/[\p{Cc} ]/gu, "").toLowerCase())?.[1];
}

/** No script runs within `<img>`. */
function isEmbeddedPicture(tag: string, address: string): boolean {
  return tag === "img" && address.startsWith("data:image/");
}
