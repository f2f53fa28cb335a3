// Loaded on first use, with its library.
import { Buffer } from "node:buffer";
import type { Socket } from "node:net";
import { createTransport } from "nodemailer";
import type { MailRefusal, MailSettings, MailTransport } from "../values/mail.ts";

/** Each well within a task's lease. */
const PATIENCE = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 20_000 };

/** For all of it, since a server may trickle, and a host's own socket has no timer. */
const LONGEST_MILLISECONDS = 45_000;

interface SmtpError {
  readonly message: string;
  readonly code?: string;
  readonly responseCode?: number;
  readonly recipient?: string;
  readonly rejectedErrors?: readonly SmtpError[];
}

export function overSmtp({ smtpUrl, secureSocket }: MailSettings): MailTransport {
  const { protocol, hostname, port } = new URL(smtpUrl!);
  return async (mail) => {
    const { messageId, from, sender, subject, html, text, recipients } = mail;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const overrun = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error("The mail server took too long.")),
        LONGEST_MILLISECONDS,
      );
    });
    let connection: Socket | undefined;
    try {
      if (protocol === "smtps:" && secureSocket) {
        const secure = await Promise.race([secureSocket(hostname, Number(port || 465)), overrun]);
        // The library uses nothing else of a socket that a stream lacks.
        const timed: object = Object.assign(secure, { setTimeout() {} });
        connection = timed as Socket;
      }
      const transport = createTransport({
        url: smtpUrl,
        ...PATIENCE,
        ...connection && { connection, secured: true },
        disableFileAccess: true,
        disableUrlAccess: true,
      });
      const sent = transport.sendMail({
        ...{ messageId, from, subject, html, text },
        sender: from.address === sender.address ? undefined : sender,
        to: [...mail.to],
        cc: [...mail.cc],
        envelope: { from: sender.address, to: [...recipients] },
        attachments: mail.files.map(({ name, content }) => ({
          filename: name,
          content: Buffer.from(content.buffer, content.byteOffset, content.byteLength),
        })),
      });
      const { rejectedErrors } = await Promise.race([sent, overrun]);
      return refusalsAmong(recipients, rejectedErrors ?? []);
    } catch (caught) {
      const error = caught as SmtpError;
      if (error.rejectedErrors) return refusalsAmong(recipients, error.rejectedErrors);
      // A refused login or connection is mended in the settings, and the mail then goes.
      if (error.code !== "EMESSAGE") throw error;
      return recipients.map((address) => refusalOf(address, error));
    } finally {
      clearTimeout(timer);
      connection?.destroy();
    }
  };
}

function refusalOf(address: string, { message, responseCode = 0 }: SmtpError): MailRefusal {
  return { address, cause: message, isFinal: responseCode >= 500 };
}

/** The library names a recipient as it has spelled them for the server, so they are matched loosely. */
function refusalsAmong(recipients: readonly string[], errors: readonly SmtpError[]): MailRefusal[] {
  return errors.map((error) => {
    const named = error.recipient ?? "";
    return refusalOf(
      recipients.find((each) => each.toLowerCase() === named.toLowerCase()) ?? named,
      error,
    );
  });
}
