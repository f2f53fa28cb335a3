// Several names in one cell are themselves a line of CSV.
import { InputError } from "../../values/errors.ts";

export function joinList(items: readonly string[]): string {
  return items.map((item) => /[",\r\n]/.test(item) ? quoted(item) : item).join(",");
}

function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

export function splitList(cell: string): string[] {
  const next = /\s*(?:"([^"]*(?:""[^"]*)*)"\s*|([^\s",][^,]*))?(?:,|$)/y;
  const items = [];
  for (const text = cell.trim(); next.lastIndex < text.length;) {
    const found = next.exec(text);
    if (!found) throw new InputError("A quote in the list does not enclose a whole name.");
    items.push((found[1]?.replaceAll('""', '"') ?? found[2] ?? "").trim());
  }
  return items.filter(Boolean);
}
