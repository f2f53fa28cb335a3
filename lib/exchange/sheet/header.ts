import type { Model } from "../../registry/model.ts";
import type { Language } from "../../values/language.ts";
import { pathsFor } from "./headings.ts";

/** A row that may be the header. */
export interface Candidate {
  /** How many lines with text stand above it. */
  readonly skipped: number;
}

export const MOST_LINES_ABOVE = 50;

/** The first of the candidates that name the most fields, if any names one. */
export function headerAmong<Row extends Candidate>(
  model: Model,
  languages: readonly Language[],
  candidates: readonly Row[],
  cellsOf: (row: Row) => string[],
): Row | undefined {
  const known = (cells: string[]): number =>
    new Set(cells.filter((cell) => pathsFor(model, cell, languages).length)).size;
  // Exact paths, as an export starts with, leave no doubt, whatever the rows below them hold.
  const exact = (cells: string[]): number =>
    cells.every((cell) => pathsFor(model, cell, languages)[0] === cell) ? cells.length : 0;
  const topmost = candidates.filter(({ skipped }) => !skipped);
  return bestOf(topmost, (row) => exact(cellsOf(row))) ??
    bestOf(candidates, (row) => known(cellsOf(row)));
}

function bestOf<Row>(rows: readonly Row[], score: (row: Row) => number): Row | undefined {
  const scores = rows.map(score);
  const most = Math.max(...scores);
  return most > 0 ? rows[scores.indexOf(most)] : undefined;
}
