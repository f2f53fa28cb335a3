import type { DatabaseTarget } from "../db/database.ts";
import { SetupError } from "../values/errors.ts";
import { denoTlsSocket } from "./deno-tls.ts";
import type { Settings } from "./settings.ts";

/** The PostgreSQL server that the settings name. */
export function serverTarget(settings: Settings, usualPoolSize: number): DatabaseTarget {
  const { databaseUrl: url, databasePooler, databasePool = usualPoolSize, databaseCa: ca } =
    settings;
  if (!url) {
    throw new SetupError(
      'Set DATABASE_URL. Only "start" and the commands use the embedded database.',
    );
  }
  const mode = settings.variable("PGSSLMODE");
  const secured = ca ? url : withTlsFirst(url, mode);
  return {
    url: secured,
    prepare: !databasePooler,
    poolSize: databasePool,
    ca,
    socket: denoTlsSocket(secured, ca, mode),
  };
}

const THIS_MACHINE = /^(localhost|127\.[\d.]+|\[::1\]|%2f.*|)$/i;

/** A URL that says nothing of TLS has it tried first, unless the database is on this machine. */
export function withTlsFirst(url: string, mode: string | undefined): string {
  const [, host = "", query = ""] =
    /^\w+:\/\/(?:[^/?]*@)?(\[.*?\]|[^:/?]*)[^?]*(?:\?(.*))?$/.exec(url) ?? [];
  if (mode || THIS_MACHINE.test(host) || /(^|&)ssl\w*=/.test(query)) return url;
  return `${url}${url.includes("?") ? "&" : "?"}sslmode=prefer`;
}
