// Stored domains, in words that an administrator can read.
import { isClause } from "../domain/clause.ts";
import { callOf } from "../orm/env.ts";
import { decodeStatements } from "../pyson/codec.ts";
import { PYSON } from "../pyson/statement.ts";
import type { Model } from "../registry/model.ts";
import { titleOf } from "../registry/titles.ts";
import type { Env } from "../typing/env.ts";
import { isDictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";

/** What a record must be to match one of these encoded domains. Broken ones are shown as they are. */
export function describeDomains(
  env: Env,
  model: string | null | undefined,
  encoded: readonly string[],
): string {
  try {
    const domains = encoded.map(decodeStatements);
    const subject = callOf(env).registry.models.get(model ?? "");
    return domains.length ? domainText(subject, ["OR", ...domains], false) : "";
  } catch (error) {
    if (error instanceof InputError) return encoded.join(", ");
    throw error;
  }
}

function domainText(model: Model | undefined, domain: unknown, isNested: boolean): string {
  if (!Array.isArray(domain)) return valueText(domain, (branch) => domainText(model, branch, true));
  if (isClause(domain)) return clauseText(model, domain);
  const parts = typeof domain[0] === "string" ? domain.slice(1) : domain;
  if (!parts.length) return msg("any record");
  if (parts.length === 1) return domainText(model, parts[0], isNested);
  const text = parts.map((part) => domainText(model, part, true)).reduce((left, right) =>
    domain[0] === "OR"
      ? msg("{left} or {right}", { left, right })
      : msg("{left} and {right}", { left, right })
  );
  return isNested ? `(${text})` : text;
}

function clauseText(
  model: Model | undefined,
  [path, operator, operand, ...extras]: unknown[],
): string {
  let target = model;
  const field = String(path).split(".").map((name) => {
    const step = target?.fields.get(name);
    target = step?.related;
    return step ? titleOf(step) : name;
  }).join(" / ");
  if (operand === null && operator === "=") return msg("{field} is empty", { field });
  if (operand === null && operator === "!=") return msg("{field} is not empty", { field });
  const value = operator === "where" || operator === "not where"
    ? `(${domainText(target, operand, false)})`
    : valueText(operand);
  const comparison = typeof operator === "string" ? operator : valueText(operator);
  return `${field} ${comparison} ${value}${extras.length ? ` (${extras.join(", ")})` : ""}`;
}

/** As Python would have it. `branchText` writes the two outcomes of an `If`. */
function valueText(value: unknown, branchText: (branch: unknown) => string = valueText): string {
  if (value instanceof PYSON) return statementText(value, branchText);
  if (Array.isArray(value)) return `[${value.map((item) => valueText(item)).join(", ")}]`;
  if (isDictionary(value)) {
    const entries = Object.entries(value).map(([key, item]) => `"${key}": ${valueText(item)}`);
    return `{${entries.join(", ")}}`;
  }
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function statementText(
  { operator, parts }: PYSON,
  branchText: (branch: unknown) => string,
): string {
  const part = (key: string): string => valueText(parts[key]);
  switch (operator.name) {
    case "Eval":
      return String(parts.v);
    case "Get":
      return `${part("v")}[${part("k")}]`;
    case "Bool":
      return part("v");
    case "Not":
      return `not (${part("v")})`;
    case "In":
      return `${part("k")} in ${part("v")}`;
    case "Equal":
      return `${part("s1")} = ${part("s2")}`;
    case "Greater":
    case "Less":
      return `${part("s1")} ${operator.name === "Less" ? "<" : ">"}${parts.e ? "=" : ""} ${
        part("s2")
      }`;
    case "And":
    case "Or": {
      const all = (parts.s as unknown[]).map((each) => valueText(each));
      return `(${all.join(` ${operator.name.toLowerCase()} `)})`;
    }
    case "If":
      return `(${branchText(parts.t)} if ${part("c")} else ${branchText(parts.e)})`;
    default: {
      const given = operator.keys.filter((key) =>
        (parts[key] ?? null) !== null && !isIdleShift(key, parts[key])
      );
      const shown = given.map((key) => key === "v" ? part(key) : `${key}=${part(key)}`);
      return `${operator.name}(${shown.join(", ")})`;
    }
  }
}

/** A date's shifts, such as `dd` for days, are 0 unless given. */
function isIdleShift(key: string, value: unknown): boolean {
  return value === 0 && /^d./.test(key);
}
