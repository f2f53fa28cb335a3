import type { DynamicDomainOf } from "../typing/domains.ts";
import type { Mode } from "../typing/env.ts";
import type { FieldName, ModelName } from "../typing/models.ts";
import { type Data, encoded, groupLinks, partId, ref } from "./data.ts";

export const MODES: readonly Mode[] = ["read", "write", "create", "delete"];

function permissions(granted: readonly Mode[]): Record<string, boolean> {
  return Object.fromEntries(MODES.map((mode) => [`perm_${mode}`, granted.includes(mode)]));
}

/** More about a group. */
export interface GroupOptions {
  /** The declared group whose rights its members also get. */
  readonly parent?: string;
  /** The declared users who are in it at first, such as `res.user_admin`. */
  readonly members?: readonly string[];
}

/** A group of users. */
export function group(id: string, name: string, { parent, members = [] }: GroupOptions = {}): Data {
  const record = { model: "res.group", id, values: { name, parent: parent && ref(parent) } };
  const memberships = members.map((user) => ({
    model: "res.user-res.group",
    id: partId(id, user),
    values: { user: ref(user), group: ref(id) },
    noupdate: true,
  }));
  return [record, memberships];
}

/** Who gets the rights of an access row, and on what. */
export interface AccessOptions<N> {
  /** A declared group. Everybody, unless given. */
  readonly group?: string;
  /** One field instead of the whole model. */
  readonly field?: FieldName<N>;
}

/** An access row. Once a model or a field has one, users have only the rights that rows grant. */
export function access<N extends ModelName>(
  model: N,
  granted: readonly Mode[],
  { group, field }: AccessOptions<NoInfer<N>> = {},
): Data {
  return {
    model: field ? "ir.model.field.access" : "ir.model.access",
    id: partId("access", [model, field, group].filter(Boolean).join("_")),
    values: { model, field, group: group && ref(group), ...permissions(granted) },
  };
}

/** Access rows by which everybody reads these models, and only a declared group changes them. */
export function keptBy(group: string, models: readonly ModelName[]): Data {
  return models.map((model) => [access(model, ["read"]), access(model, MODES, { group })]);
}

/** A record rule on `N`. */
export interface RuleOptions<N> {
  readonly name: string;
  /** It may read `user_id`, `groups` and the modules' `ruleNames` with `Eval`. */
  readonly domain: DynamicDomainOf<N>;
  /** `global` rules must all hold. Of the `default` ones and those of a user's groups, one must. */
  readonly for: "global" | "default" | readonly string[];
  /** All four, unless given. */
  readonly modes?: readonly Mode[];
}

/** A record rule: its users reach only the records that match. */
export function rule<N extends ModelName>(
  model: N,
  id: string,
  options: RuleOptions<NoInfer<N>>,
): Data {
  const { name, domain, modes = MODES, for: who } = options;
  const scope = { global_p: who === "global", default_p: who === "default" };
  return [
    { model: "ir.rule.group", id, values: { name, model, ...scope, ...permissions(modes) } },
    {
      model: "ir.rule",
      id: partId(id, "rule"),
      values: { rule_group: ref(id), domain: encoded(domain) },
    },
    groupLinks("ir.rule.group-res.group", "rule_group", id, typeof who === "string" ? [] : who),
  ];
}
