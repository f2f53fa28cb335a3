import {
  defineModel,
  enqueue,
  type Env,
  Eval,
  fields,
  index,
  type Method,
  msg,
  Not,
  type Row,
  sql,
  Temporal,
} from "littoral";
import {
  canSendMail,
  deliverMail,
  firstRetrySeconds,
  type StoredMail,
} from "../../../lib/system/mail.ts";

const READONLY = { readonly: true } as const;

/** A mail, from the moment that it is written. Those that have not left yet are the outbox. */
export const Email = defineModel("ir.email", {
  string: "E-mail",
  restricted: true,
  permits: ["read"],
  accessFrom: "resource",
  takesAttachments: true,
  recName: "subject",
  foundBy: ["recipients"],
  order: [["id", "DESC"]],
  fields: {
    resource: fields.reference("Record", { ...READONLY, ondelete: "CASCADE", index: true }),
    author: fields.char("From", { ...READONLY, help: "With none, it is from the server." }),
    recipients: fields.char("To", READONLY),
    recipients_secondary: fields.char("Cc", READONLY),
    recipients_hidden: fields.char("Bcc", READONLY),
    subject: fields.char("Subject", READONLY),
    body: fields.text("Message", READONLY),
    attachments: fields.one2many("ir.attachment", "resource", "Files", READONLY),
    message_id: fields.char("Message-ID", READONLY),
    user: fields.computed(fields.char("User")),
    at: fields.computed(fields.datetime("Written at")),
    state: fields.selection(
      [["waiting", "Waiting"], ["sent", "Sent"], ["failed", "Failed"]],
      "State",
      { ...READONLY, required: true, default: "waiting", sort: false },
    ),
    pending: fields.char("Not yet delivered to", {
      ...READONLY,
      states: { invisible: Not(Eval("pending")) },
    }),
    error: fields.text("Cause", { ...READONLY, states: { invisible: Not(Eval("error")) } }),
    attempts: fields.integer("Attempts", { ...READONLY, required: true, default: 0 }),
    next_attempt: fields.datetime("Next attempt at", {
      ...READONLY,
      states: { invisible: Not(Eval("next_attempt")) },
    }),
    sent_at: fields.datetime("Sent at", READONLY),
  },
  constraints: { waiting: index(sql`next_attempt`, { where: sql`state = 'waiting'` }) },
});

type Mail = Row<"ir.email">;

Email.compute("user", { sql: ({ create_uid }) => create_uid.rec_name });
Email.compute("at", { sql: ({ create_date }) => create_date });

Email.restrict((_mode, env) => env.user.isAdministrator ? [] : [["resource", "!=", null]]);

// A mail that has not left yet outlives its record.
Email.override("delete", async (next, mails, env) => {
  await env.model("ir.email").write(mails.filter(({ state }) => state === "waiting"), {
    resource: null,
  });
  await next(mails.filter(({ state }) => state !== "waiting"));
});

/** What leaves for each mail. An override can put in what must not be stored. */
export const compose: Method<"ir.email", [], StoredMail[]> = Email.method(
  "compose",
  (mails): Promise<StoredMail[]> =>
    Promise.all(mails.map(async (mail) => ({
      messageId: mail.message_id ?? "",
      from: mail.author,
      to: mail.recipients,
      cc: mail.recipients_secondary,
      recipients: mail.pending?.split(", ") ?? [],
      subject: mail.subject ?? "",
      html: mail.body ?? "",
      files: await Promise.all(
        (await mail.attachments).toReversed().map(async ({ name, data }) => ({
          name,
          content: await data ?? new Uint8Array(),
        })),
      ),
    }))),
);

const MOST_ATTEMPTS = 16;
const LONGEST_WAIT_SECONDS = 6 * 3600;

// A failure is noted, not thrown, which would undo the note of who has the mail already.
const attempt: Method<"ir.email", [attempts: number], void> = Email.method(
  "attempt",
  async ([mail], env, before: number) => {
    if (mail.state !== "waiting" || mail.attempts !== before) return;
    if (!canSendMail(env)) return await dispatch(env, [mail]);
    const outbox = env.model("ir.email");
    // A clash with another call must come before the mail leaves, or it would leave twice.
    await outbox.lock([mail]);
    const refusals = await deliverMail(env, (await env.call(compose, [mail]))[0]);
    const attempts = before + 1;
    const goesOn = attempts < MOST_ATTEMPTS && refusals.some(({ isFinal }) => !isFinal);
    const seconds = Math.min(firstRetrySeconds(env) * 4 ** before, LONGEST_WAIT_SECONDS);
    await outbox.write([mail], {
      attempts,
      state: goesOn ? "waiting" : refusals.length ? "failed" : "sent",
      pending: refusals.map(({ address }) => address).join(", ") || null,
      error: refusals.map(({ address, cause }) =>
        `${address}: ${cause}`
      ).join("\n").replaceAll("\0", "") || null,
      next_attempt: goesOn ? env.now().add({ seconds }) : null,
      sent_at: refusals.length ? null : env.now(),
    });
    if (!goesOn) return;
    const later = env.withContext({ queue_scheduled_at: Temporal.Duration.from({ seconds }) });
    await enqueue(later, attempt, [mail], attempts);
  },
);

/** Queues mails to leave at once, or notes that they cannot. */
export async function dispatch(env: Env, mails: readonly Mail[]): Promise<void> {
  const isSetUp = canSendMail(env);
  await env.model("ir.email").write(mails, {
    state: "waiting",
    next_attempt: isSetUp ? env.now() : null,
    error: isSetUp ? null : msg("No mail server is set up. Set SMTP_URL and EMAIL_FROM."),
  });
  if (isSetUp) await Promise.all(mails.map((mail) => enqueue(env, attempt, [mail], mail.attempts)));
}

/** Takes up the mails that have waited for a server, and those whose task has died. */
export async function dispatchStranded(env: Env): Promise<void> {
  if (!canSendMail(env)) return;
  const overdue = env.now().subtract({ hours: 1 });
  const stranded = await env.model("ir.email").search([
    ["state", "=", "waiting"],
    ["OR", ["next_attempt", "=", null], ["next_attempt", "<", overdue]],
  ], { limit: 1000 });
  await dispatch(env, stranded);
}

export async function giveUp(env: Env, mails: readonly Mail[]): Promise<void> {
  const waiting = mails.filter(({ state }) => state === "waiting");
  await env.model("ir.email").write(waiting, {
    state: "failed",
    next_attempt: null,
    error: msg("It was stopped by hand."),
  });
}
