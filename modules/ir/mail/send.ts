import { type AnyRow, type Env, msg, type Row, UserError } from "littoral";
import {
  mailboxesIn,
  type MailFile,
  newMessageId,
  spellMailbox,
} from "../../../lib/system/mail.ts";
import { dispatch } from "./email.ts";

/** Addresses with commas between, or one with its name, or several of either. */
type Recipients = Recipient | readonly Recipient[];
type Recipient = string | { readonly name?: string | null; readonly address: string };

/** A mail to send. It has `text` or `html`. */
export interface NewMail {
  readonly to?: Recipients;
  readonly cc?: Recipients;
  readonly bcc?: Recipients;
  /** The server, unless given. */
  readonly from?: Recipient;
  readonly subject: string;
  readonly text?: string;
  /** Sent as it is, so escape the values in it. */
  readonly html?: string;
  readonly files?: readonly MailFile[];
  /** The record that keeps it. Whoever may read that may read the mail. */
  readonly about?: AnyRow;
}

const MOST_RECIPIENTS = 500;

export function textAsHtml(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/\r?\n/g, "<br>\n");
}

async function parsed(
  recipients: Recipients = [],
): Promise<{ list: string | null; addresses: string[] }> {
  const spelled = [recipients].flat().map((each) =>
    typeof each === "string" ? each : spellMailbox(each)
  );
  const mailboxes = (await Promise.all(spelled.map(mailboxesIn))).flat();
  return {
    list: mailboxes.map(spellMailbox).join(", ") || null,
    addresses: mailboxes.map(({ address }) => address),
  };
}

/** Puts a mail in the outbox. It leaves once the call has committed. */
export async function sendMail(env: Env, mail: NewMail): Promise<Row<"ir.email">> {
  const [from, to, cc, bcc] = await Promise.all(
    [mail.from, mail.to, mail.cc, mail.bcc].map(parsed),
  );
  const pending = new Set([...to.addresses, ...cc.addresses, ...bcc.addresses]);
  if (!pending.size) throw new UserError("A mail needs a recipient.");
  if (pending.size > MOST_RECIPIENTS) {
    throw new UserError(msg("A mail has at most {most} recipients.", { most: MOST_RECIPIENTS }));
  }
  const [stored] = await env.model("ir.email").create([{
    resource: mail.about,
    author: from.list,
    recipients: to.list,
    recipients_secondary: cc.list,
    recipients_hidden: bcc.list,
    pending: [...pending].join(", "),
    subject: mail.subject,
    body: mail.html ?? textAsHtml(mail.text ?? ""),
    message_id: newMessageId(env),
    attachments: [[
      "create",
      (mail.files ?? []).map(({ name, content }) => ({ name, data: content })),
    ]],
  }]);
  await dispatch(env, [stored]);
  return stored;
}
