import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { spellNumber } from "../spelling/numbers.ts";
import type { SheetRow } from "./row.ts";

/** What to do with a last row that sums up the others. */
export type Totals = "skip" | "keep";

const LABEL = /^(?:(?:grand |sub)?totals?|sum)$/;
const HALF_A_CENT = 0.005;

function isLabel(text: string): boolean {
  const word = text.replace(/\s*:$/, "").toLowerCase();
  return LABEL.test(word) || [msg("Total"), msg("Sum")].some((it) => it.toLowerCase() === word);
}

/** The rows but for a row of totals. A record may be called "Total" too, so the user must say. */
export function withoutTotals(rows: SheetRow[], totals: Totals | undefined): SheetRow[] {
  const last = rows.at(-1);
  const label = last?.cells.find(Boolean) ?? "";
  if (!last || totals === "keep" || !isLabel(label)) return rows;
  const above = rows.slice(0, -1);
  if (totals === "skip") return above;
  const addsUp = (at: number, style: "." | ","): boolean => {
    const amountIn = ({ cells }: SheetRow): number => Number(spellNumber(cells[at] || "0", style));
    const sum = above.reduce((sum, row) => sum + amountIn(row), 0);
    return sum !== 0 && Math.abs(sum - amountIn(last)) <= HALF_A_CENT;
  };
  if (!last.cells.some((_, at) => addsUp(at, ".") || addsUp(at, ","))) return rows;
  throw new InputError(
    `Line ${last.line}, value ${shown(label)}: This row seems to sum up those above it. ` +
      "Give --totals skip to leave it out, or --totals keep to import it.",
  );
}
