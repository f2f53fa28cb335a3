// What mail, its templates and webhooks need of the framework.
import type { StoredMail } from "../mail/deliver.ts";
import type { Webhook } from "../mail/webhook.ts";
import { callOf } from "../orm/env.ts";
import { executeReport } from "../report/execute.ts";
import { asFile } from "../report/print-file.ts";
import type { Env } from "../typing/env.ts";
import { type Identity, MODEL } from "../values/identity.ts";
import { type Mailbox, type MailFile, type MailRefusal, sendsMail } from "../values/mail.ts";
import { actionById } from "../view/actions.ts";

export { isAddress, type Mailbox, type MailFile, spellMailbox } from "../values/mail.ts";
export { randomToken } from "../values/secrets.ts";
export { stringify } from "../wire/json.ts";
export type { StoredMail };

/** Whether a mail server or a transport is set up. */
export function canSendMail(env: Env): boolean {
  return sendsMail(callOf(env).catalog.settings.mail);
}

export async function mailboxesIn(list: string): Promise<Mailbox[]> {
  return (await import("../mail/addresses.ts")).parseMailboxes(list);
}

export function newMessageId(env: Env): string {
  const [, domain = "littoral.invalid"] =
    /@([\w.-]+)>?$/.exec(callOf(env).catalog.settings.mail?.from ?? "") ?? [];
  return `<${crypto.randomUUID()}@${domain}>`;
}

/** Tries to send a mail, and answers with those who did not get it. */
export async function deliverMail(env: Env, mail: StoredMail): Promise<readonly MailRefusal[]> {
  return await (await import("../mail/deliver.ts")).deliver(
    callOf(env).catalog.settings.mail!,
    mail,
  );
}

/** How long to wait after a first failure. */
export function firstRetrySeconds(env: Env): number {
  return callOf(env).catalog.settings.queueRetrySeconds ?? 10;
}

export async function callWebhook(env: Env, webhook: Webhook): Promise<void> {
  const { postWebhook } = await import("../mail/webhook.ts");
  await postWebhook(webhook, callOf(env).catalog.settings.webhookAllowsPrivate === true);
}

/** Throws a user error if a template's text has a slip. */
export async function checkText(text: string): Promise<void> {
  (await import("../report/template/text-compile.ts")).compileText(text, String);
}

export async function filledText(
  env: Env,
  text: string | null,
  record: Identity,
  isHtml: boolean,
): Promise<string> {
  const call = callOf(env);
  const { fillText } = await import("../report/fill-text.ts");
  return await fillText(call, text ?? "", {
    model: call.registry.model(record[MODEL]),
    id: record.id,
    isHtml,
  });
}

/** Prints a record with a report's action. */
export async function printAction(env: Env, action: number, record: Identity): Promise<MailFile> {
  const call = callOf(env);
  const { report_name } = await actionById(call, action);
  const data = { action_id: action, model: record[MODEL] };
  return asFile(await executeReport(call, String(report_name), [record.id], data));
}
