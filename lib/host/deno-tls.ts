import { readFileSync } from "node:fs";
import { Duplex } from "node:stream";
import type { DatabaseTarget } from "../db/database.ts";
import type { MailSettings } from "../values/mail.ts";

const SSL_REQUEST = Uint8Array.of(0, 0, 0, 8, 4, 210, 22, 47);
const ACCEPTED = "S".charCodeAt(0);

/** Whether this is a Deno, such as Supabase's, on which the TLS of Node's libraries hangs. */
function needsOwnTls(): boolean {
  if (typeof Deno === "undefined") return false;
  const [, major = 0, minor = 0] = /^(\d+)\.(\d+)/.exec(Deno.version.deno)?.map(Number) ?? [];
  return major * 1000 + minor < 2008;
}

/** A socket that does TLS in the driver's place, if that is needed. It always verifies the server. */
export function denoTlsSocket(
  url: string,
  ca: string | undefined,
  usualMode: string = "",
): DatabaseTarget["socket"] {
  const options = new URLSearchParams(url.split("?")[1]);
  const mode = options.get("sslmode") ?? options.get("ssl") ?? usualMode;
  const wantsTls = ca || options.has("sslrootcert") || /^(require|verify|true|prefer)/.test(mode);
  if (!wantsTls || !needsOwnTls()) return undefined;
  const file = options.get("sslrootcert");
  const authority = ca ?? (file && file !== "system" ? readFileSync(file, "utf8") : undefined);
  const isOptional = !authority && !file && mode === "prefer";
  return async (hostname, port) => {
    try {
      return streamOf(await secured(await connect(hostname, port), hostname, authority));
    } catch (error) {
      // This Deno cannot encrypt without verifying, and "prefer" allows plain text.
      if (isOptional) return streamOf(await connect(hostname, port));
      throw error;
    }
  };
}

async function connect(hostname: string, port: number): Promise<Deno.TcpConn> {
  const plain = await Deno.connect({ hostname, port });
  plain.setNoDelay(true);
  return plain;
}

async function secured(
  plain: Deno.TcpConn,
  hostname: string,
  authority?: string,
): Promise<Deno.TlsConn> {
  const answer = new Uint8Array(1);
  await plain.write(SSL_REQUEST);
  await plain.read(answer);
  if (answer[0] !== ACCEPTED) {
    plain.close();
    throw new Error("The database does not offer TLS.");
  }
  const secure = await Deno.startTls(plain, {
    hostname,
    caCerts: authority ? [authority] : undefined,
  });
  await secure.handshake().catch((error) => {
    secure.close();
    throw error;
  });
  return secure;
}

/** The same for a mail server that speaks TLS from the start. */
export function denoMailSocket(): MailSettings["secureSocket"] {
  if (!needsOwnTls()) return undefined;
  return async (hostname, port) => streamOf(await Deno.connectTls({ hostname, port }));
}

function streamOf(connection: Deno.Conn): Duplex {
  const [reader, writer] = [connection.readable.getReader(), connection.writable.getWriter()];
  const stream: Duplex = new Duplex({
    allowHalfOpen: false,
    read() {
      reader.read().then(
        ({ value }) => stream.push(value ?? null),
        (error) => stream.destroy(error),
      );
    },
    write(chunk, _encoding, done) {
      writer.write(chunk).then(() => done(), done);
    },
    destroy(error, done) {
      reader.cancel().catch(() => {}).finally(() => done(error));
    },
  });
  return stream;
}
