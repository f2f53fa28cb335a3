// Loaded on first use, with the zip, XML and HTML libraries.
import type { Expression } from "../../expression/syntax.ts";
import { distinct } from "../../values/collections.ts";
import type { Piece } from "./compiled.ts";
import { openPage } from "./html-compile.ts";
import { isHtml } from "./html-file.ts";
import { openTemplate } from "./template.ts";

/** How many of a function's first arguments are texts to translate. */
const TRANSLATING = new Map([["gettext", 1], ["ngettext", 2]]);

/** The texts of a template that a catalogue can translate, each once. */
export function textsOfTemplate(bytes: Uint8Array): string[] {
  const parts = [...(isHtml(bytes) ? openPage : openTemplate)(bytes).files.values()];
  return distinct(parts.filter((part) => !(part instanceof Uint8Array)).flatMap(textsBelow));
}

/** Goes through pieces and their expressions alike. */
function textsBelow(node: unknown): string[] {
  if (typeof node !== "object" || node === null) return [];
  const own = "kind" in node ? textsOf(node as Exclude<Piece, string> | Expression) : [];
  return [...own, ...Object.values(node).flatMap(textsBelow)];
}

function textsOf(node: Exclude<Piece, string> | Expression): string[] {
  if (node.kind === "text") return [node.text];
  if (node.kind !== "call" || node.callee.kind !== "name") return [];
  return node.args.slice(0, TRANSLATING.get(node.callee.name) ?? 0).flatMap(({ value }) =>
    value.kind === "literal" && typeof value.value === "string" ? value.value || [] : []
  );
}
