import type { RuleGroup } from "../access/policy.ts";
import { recordRefusal } from "../access/refusals.ts";
import { inheritedMode } from "../access/rights.ts";
import { and, constant, later, or, type Sql, sql, TRUE, typedList } from "../db/sql.ts";
import { decodeStatements, PYSONDecoder } from "../pyson/codec.ts";
import { namesIn } from "../pyson/lookups.ts";
import { fieldOf, type Model, splitPath } from "../registry/model.ts";
import { type Registry, SYSTEM_MODULES } from "../registry/registry.ts";
import type { Mode } from "../typing/env.ts";
import { AccessError, InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { msg } from "../values/words.ts";
import { conditionOf } from "./condition.ts";
import { referencedId, referencedModel } from "./references.ts";
import type { Scope, Source } from "./source.ts";
import { targetsOf, valueOf } from "./table.ts";

/** The condition under which the caller reaches a record. `TRUE` itself where nothing binds. */
export function ruleOf(source: Source, mode: Mode): Sql {
  const inherits = source.scope.checks && source.model.accessFrom;
  return thenAndNow(
    source,
    (record) =>
      and([
        declaredRule(record, mode),
        inherits ? inheritedRule(record, inheritedMode(mode)) : TRUE,
      ]),
  );
}

/** The same, without what the model takes from `accessFrom`. */
export function ownRuleOf(source: Source, mode: Mode): Sql {
  return thenAndNow(source, (record) => declaredRule(record, mode));
}

/** A past version must match a rule, and so must the record as it is now, if there still is one. */
function thenAndNow(source: Source, ruleFor: (record: Source) => Sql): Sql {
  if (!source.moment) return ruleFor(source);
  const present = source.inPresent();
  const rule = ruleFor(present);
  if (rule === TRUE) return TRUE;
  const isHiddenNow = sql`exists (select from ${present.from}
    where ${present.id} = ${source.id} and (${rule}) is not true)`;
  const hasPast = source.model.history || source.model.kind === "query";
  return and([hasPast ? ruleFor(source) : TRUE, sql`not ${isHiddenNow}`]);
}

function declaredRule(source: Source, mode: Mode): Sql {
  const { scope, model } = source;
  const rules = scope.checks?.rules(model, mode);
  if (!scope.checks || !rules && !model.restrictions.length) return TRUE;
  const trusted = source.forRule();
  // A group without rules matches all, which is how one group is exempted from a default rule.
  const matches = ({ domains }: RuleGroup): Sql =>
    domains.length
      ? or(domains.map((text) => conditionOf(trusted, ruleDomain(trusted.scope, text))))
      : TRUE;
  const { global = [], own = [] } = rules ?? {};
  return and([
    ...global.map(matches),
    own.length ? or(own.map(matches)) : TRUE,
    ...model.restrictions.map((restrict, at) => {
      const inCode = source.forRestriction();
      const domain = (): unknown =>
        restrict(mode, inCode.scope.withContext({ _datetime: null }).env);
      return later(async () =>
        conditionOf(inCode, await scope.once(`${model.name}:${mode}:${at}`, domain))
      );
    }),
  ]);
}

/** Evaluates a rule with the user alone. */
export function ruleDomain({ ruleValues, surroundings }: Scope, encoded: string): unknown {
  return new PYSONDecoder(ruleValues, false, surroundings).decode(encoded);
}

const RULE_NAMES = ["user_id", "groups", "user", "user.id", "user.login", "user.groups"];

/** Gives the modules' names that a rule reads. An unknown one would be empty, and shut out or let in everybody. */
export function checkRuleNames({ modules }: Registry, encoded: string): string[] {
  const supplied = modules.flatMap(({ ruleNames = {} }) => Object.keys(ruleNames));
  const names = namesIn(decodeStatements(encoded));
  const unknown = names.find((name) =>
    !RULE_NAMES.includes(name) && !supplied.includes(splitPath(name)[0])
  );
  if (unknown) {
    throw new InputError(
      msg("A rule cannot read {name}, only {names}.", {
        name: shown(unknown),
        names: [...RULE_NAMES, ...supplied].join(", "),
      }),
    );
  }
  return supplied.filter((name) => names.some((path) => splitPath(path)[0] === name));
}

function inheritedRule(source: Source, mode: Mode): Sql {
  const field = fieldOf(source.model, source.model.accessFrom);
  if (field.related) {
    const { target, from, link } = targetsOf(source, field);
    const rule = ruleOf(target, mode);
    return rule === TRUE ? TRUE : sql`exists (select from ${from} where ${link} and ${rule})`;
  }
  const { registry, checks } = source.scope;
  const reference = valueOf(source, field);
  const open: string[] = [];
  const ruled: Sql[] = [];
  for (const model of registry.models.values()) {
    const isOwner = !followsReference(model) ||
      model.takesAttachments && source.model.name === "ir.attachment";
    if (model.kind === "form" || !isOwner || !checks!.can(model, mode)) continue;
    const target = source.open(model);
    const rule = ruleOf(target, mode);
    if (rule === TRUE) open.push(model.name);
    else {
      const record = sql`select from ${target.from} where ${target.id} = ${
        referencedId(reference)
      }`;
      // No rule can judge a record that is gone, so what outlives it is for administrators.
      const isReached = mode === "read" && checks!.user.isAdministrator
        ? sql`not exists (${record} and (${rule}) is not true)`
        : sql`exists (${record} and ${rule})`;
      ruled.push(sql`(${referencedModel(reference)} = ${constant(model.name)} and ${isReached})`);
    }
  }
  // A mail or a notification may be about no record. Their own rules then decide.
  if (!field.required && SYSTEM_MODULES.includes(field.module)) {
    ruled.push(sql`${reference} is null`);
  }
  return or([sql`${referencedModel(reference)} = any(${typedList(open, "text")})`, ...ruled]);
}

// Nothing hangs from such a record in turn, or the rule would never end.
function followsReference(model: Model): boolean {
  if (!model.accessFrom) return false;
  const { related } = fieldOf(model, model.accessFrom);
  return !related || followsReference(related);
}

export function ruleRefusal(model: Model, mode: Mode): AccessError {
  return new AccessError(recordRefusal(model, mode));
}
