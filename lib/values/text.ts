import { createHash } from "node:crypto";
import { msg } from "./words.ts";

/** Makes a literal safe to put in a `like` pattern: `_`, `%` and `\` match only themselves. */
export function escapeLike(literal: string): string {
  return literal.replace(/[\\%_]/g, "\\$&");
}

export function sha256(text: string | Uint8Array): string {
  return createHash("sha256").update(text).digest("hex");
}

/** Makes text safe between XML tags and in quoted attributes. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"'\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Lists the first few items: `a, b, c and 4 more`. */
export function enumerate(items: readonly unknown[], most: number = 5): string {
  const listed = items.slice(0, most).join(", ");
  return items.length > most
    ? msg("{listed} and {count} more", { listed, count: items.length - most })
    : listed;
}
