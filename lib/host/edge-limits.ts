// What fits into a worker of Supabase's: a call may find half of its two seconds of CPU gone.
import { type Limit, lowerLimit } from "../values/limits.ts";

const MIB = 2 ** 20;

const PAGES = "Ask for fewer records or fields at a time, or use the command `export`.";
const PARTS = "Do it in parts, or use the command `import`.";
const PRINTS = "Print fewer records at a time, or print on a server of your own.";
const FILES = "Send a file of at most 10 MiB, or send it to a server of your own.";

/** docs/edge-limits.md has the same figures. */
export const EDGE_LIMITS: readonly (readonly [Limit, most: number, advice: string])[] = [
  ["body size", 14 * MIB, FILES],
  ["values per body", 100_000, PARTS],
  ["changed records per call", 2_500, PARTS],
  ["import size", MIB / 2, PARTS],
  ["workbook size", 4 * MIB, PARTS],
  ["cells per workbook", 50_000, PARTS],
  ["records per call", 5_000, PAGES],
  ["records per answer", 10_000, PAGES],
  ["answer size", 2 * MIB, PAGES],
  ["records per report", 2_000, PRINTS],
  ["expression steps", 200_000, PRINTS],
  ["report size", 8 * MIB, PRINTS],
  ["template size", 4 * MIB, PRINTS],
  ["texts per print", 1_500, PRINTS],
];

export function lowerLimitsForEdge(): void {
  for (const each of EDGE_LIMITS) lowerLimit(...each);
}
