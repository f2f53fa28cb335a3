import { type Env, Eval, extendModel, fields, msg, Not, Or, type Row, UserError } from "littoral";
import { closeResets, issuePassword, openReset } from "../../lib/system/logins.ts";
import { canSendMail, isAddress, newMessageId } from "../../lib/system/mail.ts";
import { compose } from "../ir/mail/email.ts";
import { sendMail } from "../ir/mod.ts";

/** Stands for the password in the outbox. The real one is made as the mail leaves. */
const BLANK = "[********]";

export const ResetUser = extendModel("res.user");

export const ResetMail = extendModel("ir.email", {
  fields: { password_for: fields.many2one("res.user", "New password for", { readonly: true }) },
});

ResetMail.override(
  compose,
  async (next, mails, env) =>
    await Promise.all((await next(mails)).map(async (composed, at) => {
      const user = await mails[at].password_for;
      // A mail that has waited may be to an address that is no longer the user's.
      if (
        !user || user.email?.toLowerCase() !== composed.recipients[0].toLowerCase()
      ) return composed;
      return {
        ...composed,
        // Each attempt has another password, so a mailbox must not drop it as a repeat.
        messageId: newMessageId(env),
        html: composed.html.replace(BLANK, await issuePassword(env, user.id)),
      };
    })),
);

async function mailPassword(env: Env, user: Row<"res.user">, address: string): Promise<void> {
  const mail = await env.inLanguage(
    (await user.language)?.code ?? env.context.language,
    (env) =>
      sendMail(env, {
        to: { name: user.name, address },
        subject: msg("Your new password"),
        text: [
          msg("Your temporary password is: {password}", { password: BLANK }),
          msg(
            "It works for the login {login} for 24 hours. Log in, and choose a new one in your preferences.",
            { login: user.login },
          ),
          msg("If you did not ask for it, do nothing: your own password still works."),
        ].join("\n\n"),
      }),
  );
  await env.model("ir.email").write([mail], { password_for: user });
}

// A task, so that the request does the same whether or not the login exists.
ResetUser.method("reset_forgotten", async (_none, env, login: string) => {
  const user = await env.model("res.user").find([["login", "=", login]]);
  if (user?.email && isAddress(user.email) && await openReset(env, user.id)) {
    await mailPassword(env, user, user.email);
  }
});

ResetUser.button("reset_password", {
  string: "Mail a New Password",
  icon: "tryton-email",
  groups: ["group_admin"],
  states: { invisible: Or(Not(Eval("email")), Not(Eval("active"))) },
}, async (users, env) => {
  if (!canSendMail(env)) {
    throw new UserError("No mail server is set up. Set SMTP_URL and EMAIL_FROM.");
  }
  for (const user of users) {
    await closeResets(env, [user.id]);
    await openReset(env, user.id);
    await mailPassword(env, user, user.email ?? "");
  }
});
