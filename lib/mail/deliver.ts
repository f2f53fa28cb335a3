// Loaded on first use, with its libraries.
// @ts-types="@types/html-to-text"
import { convert } from "html-to-text";
import { messageOf } from "../values/errors.ts";
import {
  isAddress,
  type Mailbox,
  type MailRefusal,
  type MailSettings,
  type OutgoingMail,
} from "../values/mail.ts";
import { parseMailboxes } from "./addresses.ts";

/** A mail as the outbox keeps it. Its addresses are lists with commas between. */
export interface StoredMail
  extends Pick<OutgoingMail, "messageId" | "recipients" | "subject" | "html" | "files"> {
  readonly from: string | null;
  readonly to: string | null;
  readonly cc: string | null;
}

/** Tries once, and answers with those who did not get it. */
export async function deliver(
  settings: MailSettings,
  stored: StoredMail,
): Promise<readonly MailRefusal[]> {
  try {
    const sender = senderOf(settings);
    const mail = {
      ...stored,
      sender,
      from: parseMailboxes(stored.from)[0] ?? sender,
      to: parseMailboxes(stored.to),
      cc: parseMailboxes(stored.cc),
      text: convert(stored.html, {
        wordwrap: false,
        selectors: [{ selector: "img", format: "skip" }],
      }),
    };
    const transport = settings.transport ?? (await import("./smtp.ts")).overSmtp(settings);
    return await transport(mail) ?? [];
  } catch (error) {
    return stored.recipients.map((address) => ({ address, cause: messageOf(error) }));
  }
}

function senderOf({ from, smtpUrl }: MailSettings): Mailbox {
  const [sender] = parseMailboxes(from ?? null);
  if (sender) return sender;
  const { username, hostname } = new URL(smtpUrl ?? "smtp://localhost");
  const login = decodeURIComponent(username);
  const host = /^[a-z]/i.test(hostname) ? hostname : "localhost";
  return { name: "", address: isAddress(login) ? login : `noreply@${host}` };
}
