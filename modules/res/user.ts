import {
  defineModel,
  type Env,
  fields,
  msg,
  type Row,
  sql,
  unique,
  UserError,
  ValidationError,
  type Values,
} from "littoral";
import { closeResets, endLogins, liftLockOut, requireFreshLogin } from "../../lib/system/logins.ts";
import { canSendMail } from "../../lib/system/mail.ts";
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
    language: fields.many2one("ir.lang", "Language", { domain: [["translatable", "=", true]] }),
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
    throw new ValidationError(
      msg("A password needs at least {count} characters.", { count: SHORTEST_PASSWORD }),
    );
  }
}

function changesLogin(
  user: Row<"res.user">,
  { password, supabase_id, email = user.email }: Values<"res.user">,
  env: Env,
): boolean {
  // Whoever sets the address can have a password mailed to it.
  if ((email || null) !== (user.email || null) && canSendMail(env)) return true;
  return password !== undefined || Boolean(supabase_id) && supabase_id !== user.supabase_id;
}

User.override("create", (next, values) => {
  values.forEach(checkPassword);
  return next(values);
});

User.override("write", async (next, changes, env) => {
  for (const { values } of changes) checkPassword(values);
  const changesOwnLogin = changes.some(({ rows, values }) =>
    rows.some((user) => user.id === env.user.id && changesLogin(user, values, env))
  );
  if (changesOwnLogin) await requireFreshLogin(env);
  const resettled = changes.flatMap(({ rows, values: { password, active, email } }) =>
    rows.filter((user) =>
      password !== undefined || active === false || email !== undefined && email !== user.email
    )
  );
  await Promise.all([
    next(changes),
    resettled.length && closeResets(env, resettled.map(({ id }) => id)),
  ]);
  for (const { rows } of changes.filter(({ values }) => values.password)) {
    for (const { login } of rows) liftLockOut(env, login);
  }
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
