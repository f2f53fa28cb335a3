import { Buffer } from "node:buffer";
import { simpleParser, SMTPServer } from "../tools/smtp.ts";
import { freePort } from "./postgres.ts";
import { until } from "./process.ts";

/** A real SMTP server on this machine, which keeps what it is given. */
export class MailServer {
  /** Parsed mails, each with its `raw` text, its `envelope` of recipients, and its `session`. */
  readonly #received = [];
  /** By address, the status with which it is refused. */
  readonly refusals = new Map<string, number>();
  /** Runs once a mail is kept, and before the sender is told so. */
  beforeAnswer = (_mail): unknown => undefined;
  readonly port = freePort();
  #server;

  constructor(private readonly options = {}) {}

  static async start(options?): Promise<MailServer> {
    const server = new MailServer(options);
    await server.listen();
    return server;
  }

  get variables() {
    return { SMTP_URL: `smtp://127.0.0.1:${this.port}`, EMAIL_FROM: "Desk <desk@example.org>" };
  }

  listen(): Promise<void> {
    this.#server = new SMTPServer({
      authOptional: true,
      disableReverseLookup: true,
      closeTimeout: 100,
      disabledCommands: this.options.key ? [] : ["STARTTLS"],
      onRcptTo: ({ address }, _session, answer) => {
        const responseCode = this.refusals.get(address);
        answer(responseCode && Object.assign(new Error("Not here"), { responseCode }));
      },
      onData: async (stream, { envelope, secure, user }, answer) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        const raw = Buffer.concat(await Array.fromAsync(stream));
        const mail = Object.assign(await simpleParser(raw), {
          raw: String(raw),
          envelope: recipients,
          session: { secure, user },
        });
        this.#received.push(mail);
        await this.beforeAnswer(mail);
        answer();
      },
      ...this.options,
    });
    // A client that is killed, or distrusts the certificate, just hangs up.
    this.#server.on("error", () => {});
    return new Promise((resolve) => this.#server.listen(this.port, "127.0.0.1", resolve));
  }

  /** The mails since the last time. */
  take() {
    return this.#received.splice(0);
  }

  next() {
    return until(() => this.#received.shift());
  }

  async stop(): Promise<void> {
    const server = this.#server;
    this.#server = undefined;
    if (server) await new Promise((resolve) => server.close(resolve));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}
