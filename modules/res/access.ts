import { check, defineModel, expect, fields, type Mode, sql } from "littoral";
import { checkRule } from "../../lib/system/checks.ts";
import { describeDomains } from "../../lib/system/conditions.ts";
import { rightsOn } from "../../lib/system/offered.ts";
import { CONFIGURATION, fieldChoices, modelChoices } from "../ir/choices.ts";

function permissions(granted: boolean) {
  return {
    active: fields.boolean("Active", { default: true }),
    model: fields.selection("get_models", "Model", { required: true }),
    perm_read: fields.boolean("Read", { default: granted }),
    perm_write: fields.boolean("Write", { default: granted }),
    perm_create: fields.boolean("Create", { default: granted }),
    perm_delete: fields.boolean("Delete", { default: granted }),
  };
}

const ROW = {
  group: fields.many2one("res.group", "Group", {
    ondelete: "CASCADE",
    help: "With none, the row is for every user.",
  }),
  description: fields.text("Description"),
};

export const ModelAccess = defineModel("ir.model.access", {
  ...CONFIGURATION,
  string: "Model Access",
  recName: "model",
  order: [["model", "ASC"]],
  fields: { ...permissions(false), ...ROW },
});

ModelAccess.choices("model", [], modelChoices);

const NO_NEW = { create: false } as const;
const DECLARED = { create: false, delete: false } as const;

/** The server makes these records, so screens offer less than an administrator's program may do. */
const NOT_OFFERED = new Map<string, Partial<Record<Mode, false>>>([
  ["ir.queue", NO_NEW],
  ["ir.action", NO_NEW],
  ["res.user.api_key", NO_NEW],
  ["ir.model", DECLARED],
  ["ir.model.data", DECLARED],
  ["ir.module", DECLARED],
]);

ModelAccess.expose(
  "get_access",
  { params: [expect.list(expect.text)], access: "none", readonly: true },
  (env, models) =>
    Object.fromEntries(
      models.map((model) => [model, { ...rightsOn(env, model), ...NOT_OFFERED.get(model) }]),
    ),
);

export const FieldAccess = defineModel("ir.model.field.access", {
  ...CONFIGURATION,
  string: "Field Access",
  recName: "field",
  order: [["model", "ASC"], ["field", "ASC"]],
  fields: {
    ...permissions(true),
    ...ROW,
    field: fields.selection("get_fields", "Field", { required: true }),
  },
});

FieldAccess.choices("model", [], modelChoices);
FieldAccess.choices("field", ["model"], fieldChoices);

export const RuleGroup = defineModel("ir.rule.group", {
  ...CONFIGURATION,
  string: "Record Rule",
  order: [["model", "ASC"]],
  fields: {
    ...permissions(true),
    name: fields.char("Name", { required: true }),
    global_p: fields.boolean("Global", {
      default: true,
      help: "It binds every user, whatever other rules allow.",
    }),
    default_p: fields.boolean("Default", {
      help: "It binds every user, unless a rule of their groups allows more.",
    }),
    rules: fields.one2many("ir.rule", "rule_group", "Domains", {
      help: "A record must match one of them.",
    }),
    condition: fields.computed(fields.char("Condition")),
    groups: fields.many2many("res.group", "Groups", {
      through: ["ir.rule.group-res.group", "rule_group", "group"],
    }),
  },
  constraints: {
    global_or_default: check(
      sql`not (global_p and default_p)`,
      "A rule is global or default, not both.",
    ),
  },
});

RuleGroup.choices("model", [], modelChoices);

// Modules give one name to the same rule on several models.
RuleGroup.compute("rec_name", {
  sql(group, env) {
    const label = env.model("ir.model").select(
      [["name", "in", sql`select ${group.model}`]],
      (model) => model.string,
    );
    return sql`coalesce((${label}), ${group.model}) || ': ' || ${group.name}`;
  },
});

RuleGroup.compute("condition", {
  get: async (group, env) =>
    describeDomains(env, group.model, (await group.rules).map(({ domain }) => domain)),
});

export const Rule = defineModel("ir.rule", {
  ...CONFIGURATION,
  string: "Rule Domain",
  recName: "domain",
  fields: {
    rule_group: fields.many2one("ir.rule.group", "Rule", { required: true, ondelete: "CASCADE" }),
    domain: fields.char("Domain", {
      required: true,
      help: 'Encoded PYSON, which may read "user_id" and "groups".',
    }),
    condition: fields.computed(fields.char("Condition")),
  },
});

Rule.compute("condition", {
  get: async (rule, env) => describeDomains(env, (await rule.rule_group).model, [rule.domain]),
});

Rule.onChangeWith(
  "condition",
  ["domain", "_parent_rule_group.model"],
  async ({ domain, rule_group }, env) =>
    domain ? describeDomains(env, (await rule_group)?.model, [domain]) : null,
);

// A broken rule would shut its model for everybody.
Rule.validate("all", async (rules, env) => {
  for (const rule of rules) {
    await checkRule(env, (await rule.rule_group).model, rule.domain);
  }
});

RuleGroup.validate(["model", "active"], async (groups, env) => {
  for (const group of groups.filter(({ active }) => active)) {
    for (const rule of await group.rules) await checkRule(env, group.model, rule.domain);
  }
});

export const ModelButton = defineModel("ir.model.button", {
  ...CONFIGURATION,
  string: "Button",
  order: [["model", "ASC"], ["name", "ASC"]],
  fields: {
    model: fields.selection("get_models", "Model", { required: true }),
    name: fields.char("Name", { required: true }),
    string: fields.char("Label", { translate: true }),
    groups: fields.many2many("res.group", "Groups", {
      through: ["ir.model.button-res.group", "button", "group"],
      help: "With none, whoever may write the records may press it.",
    }),
  },
});

ModelButton.choices("model", [], modelChoices);
