import { InputError } from "./errors.ts";

/** Bounds on what one call may ask for. docs/settings.md explains each. */
const USUAL = {
  "body size": 32 * 1024 * 1024,
  "body size before login": 16 * 1024,
  "public body size": 1024 * 1024,
  "JSON nesting": 100,
  "XML nesting": 100,
  "domain nesting": 40,
  "domain clauses": 2_000,
  "PYSON nesting": 60,
  "expression length": 10_000,
  "expression nesting": 60,
  "expression steps": 5_000_000,
  "expression result size": 1_000_000,
  "template size": 16 * 1024 * 1024,
  "directive nesting": 50,
  "records per report": 200_000,
  "report size": 48 * 1024 * 1024,
  "workbook size": 128 * 1024 * 1024,
  "cells per workbook": 2_000_000,
  "cell size": 4 * 1024 * 1024,
  "path length": 10,
  "names per read": 1_000,
  "records per call": 50_000,
  "records per answer": 100_000,
  "answer size": 32 * 1024 * 1024,
  "decimal digits": 1_000,
  "wizard transitions": 100,
  "days to a task": 20_000,
  "values per body": Infinity,
  "changed records per call": Infinity,
  "import size": Infinity,
  "texts per print": Infinity,
};

export type Limit = keyof typeof USUAL;

export const LIMITS: Readonly<Record<Limit, number>> = { ...USUAL };

/** For each limit that the host has lowered, how to do what it refuses. */
const ADVICE = new Map<Limit, string>();

/** Lowers a limit for the whole process, since it is the process that a host would kill. */
export function lowerLimit(limit: Limit, most: number, advice: string): void {
  Object.assign(LIMITS, { [limit]: most });
  ADVICE.set(limit, advice);
}

export function isLowered(limit: Limit): boolean {
  return ADVICE.has(limit);
}

export function limitMessage(limit: Limit): string {
  const exceeded = `The limit on ${limit} (${LIMITS[limit]}) is exceeded`;
  return ADVICE.has(limit) ? `${exceeded} on this host. ${ADVICE.get(limit)}` : `${exceeded}.`;
}

export function checkLimit(limit: Limit, amount: number): void {
  if (amount > LIMITS[limit]) throw new InputError(limitMessage(limit));
}
