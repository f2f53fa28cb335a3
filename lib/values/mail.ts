import { InputError } from "./errors.ts";
import { msg } from "./words.ts";

/** An address, with the name to show beside it. */
export interface Mailbox {
  readonly name: string;
  readonly address: string;
}

export interface MailFile {
  readonly name: string;
  readonly content: Uint8Array;
}

/** A mail as a transport gets it. */
export interface OutgoingMail {
  /** With its angle brackets. It is the same at each attempt. */
  readonly messageId: string;
  /** The user who wrote it, or else the server. */
  readonly from: Mailbox;
  /** The server: `EMAIL_FROM`. */
  readonly sender: Mailbox;
  readonly to: readonly Mailbox[];
  readonly cc: readonly Mailbox[];
  /** The addresses to deliver to: those of `to`, `cc` and `bcc` that do not have it yet. */
  readonly recipients: readonly string[];
  readonly subject: string;
  readonly html: string;
  readonly text: string;
  readonly files: readonly MailFile[];
}

/** A recipient who did not get a mail. */
export interface MailRefusal {
  readonly address: string;
  readonly cause: string;
  /** Whether it is no use to try again. */
  readonly isFinal?: boolean;
}

/** Hands a mail over, and answers with those whom it did not reach. If it throws, it is tried again. */
export type MailTransport = (mail: OutgoingMail) => Promise<readonly MailRefusal[] | void>;

/** How mail leaves. With neither a URL nor a transport, it does not. */
export interface MailSettings {
  readonly smtpUrl?: string;
  readonly transport?: MailTransport;
  readonly from?: string;
  /** Connects over TLS, on a host where the library cannot. It gives a stream of Node's. */
  readonly secureSocket?: (host: string, port: number) => Promise<{ destroy(): unknown }>;
}

export function sendsMail({ smtpUrl, transport }: MailSettings = {}): boolean {
  return Boolean(smtpUrl ?? transport);
}

const ADDRESS = /^[^\s\p{C}@<>()[\],;:"\\]+@[^\s\p{C}@<>()[\],;:"\\]+$/u;

export function isAddress(text: string): boolean {
  return text.length <= 254 && ADDRESS.test(text);
}

/** `Name <address>`. The name stays a name, whatever it holds. */
export function spellMailbox({ name, address }: { name?: string | null; address: string }): string {
  if (!isAddress(address)) throw notAnAddress(address);
  const shown = name?.replace(/[\s\p{Cc}]+/gu, " ").trim();
  if (!shown) return address;
  const isPlain = /^[\p{L}\p{M}\d _-]+$/u.test(shown);
  return `${isPlain ? shown : `"${shown.replace(/["\\]/g, "\\$&")}"`} <${address}>`;
}

export function notAnAddress(value: string): InputError {
  return new InputError(msg('"{value}" is not an e-mail address.', { value: value.slice(0, 100) }));
}
