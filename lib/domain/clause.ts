import { If } from "../pyson/logic.ts";
import { PYSON } from "../pyson/statement.ts";
import type { Operator } from "../typing/domains.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import * as expect from "../values/expect.ts";

const NEGATABLE = ["in", "like", "ilike", "where", "child_of", "parent_of"] as const;
const OPERATORS = new Set<unknown>([
  ...["=", "!=", "<", "<=", ">", ">="],
  ...NEGATABLE.flatMap((operator) => [operator, `not ${operator}`]),
]);

/** A clause whose shape has been checked. */
export interface Clause {
  readonly path: string;
  readonly operator: Operator;
  readonly operand: unknown;
  /** The parent field of a tree operator, or the model behind a reference. */
  readonly extras: readonly string[];
  /** Whether it is a part of a search by name, whose `ilike` ignores accents. */
  readonly isLoose?: boolean;
}

class Loose {
  constructor(readonly pattern: unknown) {}
}

/** The same domain, as a part of a search by name. */
export function loosened(domain: unknown): unknown {
  if (!Array.isArray(domain)) return domain;
  if (!isClause(domain)) return domain.map(loosened);
  return String(domain[1]).endsWith("ilike") ? domain.with(2, new Loose(domain[2])) : domain;
}

export function isClause(item: readonly unknown[]): boolean {
  return typeof item[0] === "string" && item[0] !== "AND" && item[0] !== "OR";
}

export function parseClause([path, operator, operand, ...extras]: readonly unknown[]): Clause {
  if (operand === undefined) {
    throw new InputError(
      msg("The clause on {path} needs an operator and an operand.", { path: expect.shown(path) }),
    );
  }
  if (!OPERATORS.has(operator)) {
    throw new InputError(
      msg("{operator} is not an operator of a domain.", { operator: expect.shown(operator) }),
    );
  }
  return {
    path: expect.text(path),
    operator: operator as Operator,
    operand: operand instanceof Loose ? operand.pattern : operand,
    isLoose: operand instanceof Loose,
    extras: extras.map(expect.text),
  };
}

export function isNegative(operator: Operator): boolean {
  return operator === "!=" || operator.startsWith("not ");
}

/** The operator without its `not`. */
export function stem(operator: Operator): string {
  return operator === "!=" ? "=" : operator.replace("not ", "");
}

export function holds(operand: unknown, test: (item: unknown) => boolean): boolean {
  return Array.isArray(operand) ? operand.some(test) : test(operand);
}

/** The path of each clause of a domain, at any depth and in either branch of an `If`. */
export function pathsIn(domain: unknown): string[] {
  if (domain instanceof PYSON) {
    return domain.operator === If.operator ? [domain.parts.t, domain.parts.e].flatMap(pathsIn) : [];
  }
  if (!Array.isArray(domain)) return [];
  return isClause(domain) ? [domain[0]] : domain.flatMap(pathsIn);
}
