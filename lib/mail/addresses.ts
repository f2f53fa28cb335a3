// Loaded on first use, with its library.
import { isAddress, type Mailbox, notAnAddress } from "../values/mail.ts";

import addressparser from "nodemailer/lib/addressparser";

/** The mailboxes of a list with commas between. */
export function parseMailboxes(list: string | null): Mailbox[] {
  const mailboxes = addressparser(list ?? "", { flatten: true });
  return mailboxes.map(({ name, address }) => {
    if (!isAddress(address)) throw notAnAddress(address || name);
    // Two addresses with no comma between would else count as a name and one address.
    if (/@/.test(name) && !list!.includes("<")) throw notAnAddress(`${address} ${name}`);
    return { name, address };
  });
}
