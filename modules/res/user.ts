import {
  defineModel,
  type Env,
  fields,
  sql,
  unique,
  UserError,
  ValidationError,
  type Values,
} from "littoral";
import { isMigrating } from "../../lib/system/declared.ts";
import { endLogins } from "../../lib/system/logins.ts";
import { CONFIGURATION } from "../ir/choices.ts";

const SHORTEST_PASSWORD = 8;

export const User = defineModel("res.user", {
  ...CONFIGURATION,
  string: "User",
  publicName: true,
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name"),
    login: fields.char("Login", { required: true }),
    password: fields.sha("Password", {
      help: `At least ${SHORTEST_PASSWORD} characters. Changing it ends the user's other logins.`,
    }),
    active: fields.boolean("Active", { default: true }),
    email: fields.char("E-mail"),
    supabase_id: fields.char("Supabase user", {
      copy: false,
      help: "The id of the Supabase Auth user whose tokens log in as this one.",
    }),
    signature: fields.text("Signature"),
    groups: fields.many2many("res.group", "Groups", {
      through: ["res.user-res.group", "user", "group"],
    }),
  },
  constraints: {
    login_unique: unique(["login"], "Another user has this login."),
    supabase_id_unique: unique(["supabase_id"], "Another user is linked to this Supabase user.", {
      where: sql`supabase_id <> ''`,
    }),
  },
});

User.compute("rec_name", { sql: (user) => sql`coalesce(nullif(${user.name}, ''), ${user.login})` });

function checkPassword({ password }: Values<"res.user">): void {
  if (password && [...password].length < SHORTEST_PASSWORD) {
    throw new ValidationError(`A password needs at least ${SHORTEST_PASSWORD} characters.`);
  }
}

User.override("create", (next, values) => {
  values.forEach(checkPassword);
  return next(values);
});

User.override("write", async (next, changes, env) => {
  for (const { values } of changes) checkPassword(values);
  await next(changes);
  const shut = changes.filter(({ values }) =>
    values.password !== undefined || values.active === false
  );
  if (shut.length) {
    await endLogins(env, shut.flatMap(({ rows }) => rows.map(({ id }) => id)));
  }
});

User.override(
  "copy",
  (next, copies) =>
    next(
      copies.map(({ original, values }) => ({
        original,
        values: { login: `${original.login} (copy)`, ...values },
      })),
    ),
);

User.override("delete", () => {
  throw new UserError(
    "A user cannot be deleted, since records name their authors.",
    "Make the user inactive instead.",
  );
});

export const Group = defineModel("res.group", {
  ...CONFIGURATION,
  string: "Group",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true }),
    active: fields.boolean("Active", { default: true }),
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
  const administrators = [["id", "=", env.ref("res.group_admin")], ["active", "=", true]];
  if (
    await env.model("res.user").count([["active", "=", true], ["groups", "where", administrators]])
  ) return;
  throw new ValidationError("At least one active user must remain an administrator.");
}

User.validate(["active"], (_users, env) => keepAnAdministrator(env));
Group.validate(["active"], (_groups, env) => keepAnAdministrator(env));
Membership.validate("all", (_links, env) => keepAnAdministrator(env));
Membership.override("delete", async (next, links, env) => {
  await next(links);
  await keepAnAdministrator(env);
});
