import { defineModel, type Env, fields, msg, sql, unique, ValidationError } from "littoral";
import { isMigrating } from "../../lib/system/declared.ts";
import { opensWithoutRows } from "../../lib/system/offered.ts";
import { CONFIGURATION } from "../ir/choices.ts";
import { User } from "./user.ts";

export const Group = defineModel("res.group", {
  ...CONFIGURATION,
  string: "Group",
  tree: "parent",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    parent: fields.many2one("res.group", "Parent", {
      ondelete: "RESTRICT",
      help: "The members of this group also get all that its parent gives.",
    }),
    users: fields.many2many("res.user", "Members", {
      through: ["res.user-res.group", "group", "user"],
    }),
    model_access: fields.one2many("ir.model.access", "group", "Models"),
    field_access: fields.one2many("ir.model.field.access", "group", "Fields"),
    rule_groups: fields.many2many("ir.rule.group", "Record rules", {
      through: ["ir.rule.group-res.group", "group", "rule_group"],
    }),
  },
});

// Its access rows go with it, and what has none left is open to everybody.
Group.override("delete", async (next, groups, env) => {
  const ids = groups.map(({ id }) => id);
  const bared = await env.query<{ model: string; field: string | null }>(sql`
    select model, field from (
      select model, null as field, "group" from littoral.ir_model_access where active
      union all select model, field, "group" from littoral.ir_model_field_access where active
    ) granted group by model, field having every(coalesce("group", 0) = any(${ids}))`);
  const opened = bared.find(({ model, field }) => opensWithoutRows(env, model, field));
  if (opened) {
    const subject = opened.field ? `${opened.model}.${opened.field}` : opened.model;
    throw new ValidationError(
      msg(
        "The group cannot be deleted: its access rows are all that keeps {subject} from every user.",
        { subject },
      ),
      "Delete those rows first, or make the group inactive.",
    );
  }
  await next(groups);
});

export const Membership = defineModel("res.user-res.group", {
  ...CONFIGURATION,
  string: "Membership",
  fields: {
    user: fields.many2one("res.user", "User", { required: true, ondelete: "CASCADE" }),
    group: fields.many2one("res.group", "Group", { required: true, ondelete: "CASCADE" }),
  },
  constraints: { once: unique(["user", "group"], "The user is in this group already.") },
});

/** Nobody could undo the loss of the last administrator from the screen. */
async function keepAnAdministrator(env: Env): Promise<void> {
  if (isMigrating(env)) return;
  const administrators = sql`with recursive below(id) as (
      select id from littoral.res_group where id = ${env.ref("res.group_admin")} and active
      union select g.id from littoral.res_group g join below on g.parent = below.id where g.active
    ) select id from below`;
  const memberships = env.model("res.user-res.group");
  if (await memberships.count([["user.active", "=", true], ["group", "in", administrators]])) {
    return;
  }
  throw new ValidationError("At least one active user must remain an administrator.");
}

User.validate(["active"], (_users, env) => keepAnAdministrator(env));
Group.validate(["active", "parent"], (_groups, env) => keepAnAdministrator(env));
Membership.validate("all", (_links, env) => keepAnAdministrator(env));
Membership.override("delete", async (next, links, env) => {
  await next(links);
  await keepAnAdministrator(env);
});
