import type { CallSettings } from "../call/catalog.ts";
import type { QueueSettings } from "../queue/leases.ts";
import type { TokenAuthority } from "../engine/supabase-auth.ts";
import { SetupError } from "../values/errors.ts";
import { isAddress, type MailTransport } from "../values/mail.ts";
import { todayIn } from "../values/temporal.ts";
import { denoMailSocket } from "./deno-tls.ts";

/** Environment variables, by name. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** Every setting, parsed. docs/settings.md explains them. */
export interface Settings extends CallSettings, QueueSettings {
  readonly port: number;
  readonly host: string | undefined;
  readonly databaseUrl: string | undefined;
  readonly databasePooler: boolean;
  readonly databasePool: number | undefined;
  readonly databaseCa: string | undefined;
  readonly databaseName: string;
  readonly dataDirectory: string;
  readonly adminPassword: string | undefined;
  readonly demo: boolean;
  readonly queueWorker: boolean;
  readonly queueConcurrency: number;
  readonly queueDrainSeconds: number;
  readonly cronSecret: string | undefined;
  readonly corsOrigins: readonly string[];
  readonly tokenAuthority: TokenAuthority | undefined;
  readonly queueRetrySeconds: number;
  readonly clientAddressHeader: string | undefined;
  readonly debug: boolean;
  readonly modules: readonly string[] | undefined;
}

/** A host's own defaults, which an empty variable leaves standing too. */
export function withDefaults(variables: Variables, defaults: Variables): Variables {
  const given = Object.entries(variables).filter(([, value]) => value);
  return { ...defaults, ...Object.fromEntries(given) };
}

export function readSettings(variables: Variables, transport?: MailTransport): Settings {
  const text = (name: string): string | undefined => variables[name] || undefined;
  const parsed = <T>(
    name: string,
    expected: string,
    parse: (value: string) => T | undefined,
  ): T | undefined => {
    const value = text(name);
    const result = value === undefined ? undefined : parse(value);
    if (value !== undefined && result === undefined) {
      throw new SetupError(`${name} must be ${expected}.`);
    }
    return result;
  };
  const flag = (name: string): boolean | undefined =>
    parsed(name, "0 or 1", (value) => FLAGS.get(value.toLowerCase()));
  const whole = (name: string, least: number, most: number): number | undefined =>
    parsed(
      name,
      `a whole number from ${least} to ${most}`,
      (value) => /^\d+$/.test(value) && +value >= least && +value <= most ? +value : undefined,
    );
  const list = (name: string): string[] | undefined => text(name)?.split(/[\s,]+/).filter(Boolean);
  const url = (name: string): string | undefined =>
    parsed(
      name,
      "a URL that starts with postgres://",
      (value) => /^postgres(ql)?:\/\//.test(value) ? value : undefined,
    );

  const address = (name: string): string | undefined =>
    parsed(name, "a URL", (value) => URL.canParse(value) ? value.replace(/\/$/, "") : undefined);

  const supabase = address("SUPABASE_URL");
  const issuer = address("AUTH_ISSUER") ?? (supabase && `${supabase}/auth/v1`);
  const databaseUrl = url("DATABASE_URL") ?? url("SUPABASE_DB_URL");
  return {
    port: whole("PORT", 0, 65_535) ?? 8000,
    host: text("HOST"),
    databaseUrl,
    databasePooler: flag("DATABASE_POOLER") ?? /:6543(?:[/?][^@]*)?$/.test(databaseUrl ?? ""),
    databasePool: whole("DATABASE_POOL", 1, 1000),
    databaseCa: parsed(
      "DATABASE_CA",
      "the text of a PEM certificate",
      (value) => value.includes("BEGIN CERTIFICATE") ? value.replaceAll("\\n", "\n") : undefined,
    ),
    databaseName: parsed(
      "DATABASE_NAME",
      "letters, digits, _ and -",
      (value) => /^[\w-]+$/.test(value) ? value : undefined,
    ) ?? "main",
    dataDirectory: text("DATA_DIR") ?? ".data",
    adminPassword: text("ADMIN_PASSWORD"),
    demo: flag("DEMO") ?? databaseUrl === undefined,
    debug: flag("DEBUG") ?? databaseUrl === undefined,
    modules: list("MODULES"),
    timeZone: parsed("TIMEZONE", "a zone such as Europe/Paris", knownZone) ?? "UTC",
    statementSeconds: whole("STATEMENT_SECONDS", 1, 86_400) ?? 20,
    sessionHours: whole("SESSION_HOURS", 1, 24 * 3650) ?? 24 * 30,
    queueWorker: flag("QUEUE_WORKER") ?? false,
    queueLeaseSeconds: whole("QUEUE_LEASE_SECONDS", 1, 86_400) ?? 60,
    queueAttempts: whole("QUEUE_ATTEMPTS", 1, 100) ?? 5,
    queueRetrySeconds: whole("QUEUE_RETRY_SECONDS", 0, 86_400) ?? 10,
    queueConcurrency: whole("QUEUE_CONCURRENCY", 1, 1000) ?? 4,
    queueDrainSeconds: whole("QUEUE_DRAIN_SECONDS", 1, 86_400) ?? 50,
    cronSecret: text("CRON_SECRET"),
    corsOrigins: list("CORS_ORIGINS")?.map((origin) => origin.replace(/\/$/, "")) ?? [],
    tokenAuthority: issuer === undefined ? undefined : {
      issuer,
      audience: text("AUTH_AUDIENCE") ?? "authenticated",
      jwksUrl: address("AUTH_JWKS_URL") ?? `${issuer}/.well-known/jwks.json`,
      jwks: text("SUPABASE_JWKS"),
    },
    mail: {
      transport,
      secureSocket: denoMailSocket(),
      smtpUrl: parsed(
        "SMTP_URL",
        "a URL that starts with smtp:// or smtps://",
        (value) => /^smtps?:\/\/./.test(value) && URL.canParse(value) ? value : undefined,
      ),
      from: parsed(
        "EMAIL_FROM",
        "an address, or Name <address>",
        (value) => isAddress(value.replace(/^.*<(.*)>$/, "$1")) ? value : undefined,
      ),
    },
    webhookAllowsPrivate: flag("WEBHOOK_ALLOW_PRIVATE") ?? false,
    clientAddressHeader: parsed(
      "CLIENT_ADDRESS_HEADER",
      "the name of a header",
      (value) => /^[\w-]+$/.test(value) ? value : undefined,
    ),
    variable: text,
    logDays: whole("LOG_DAYS", 1, 100_000),
    queueBatchSize: whole("QUEUE_BATCH_SIZE", 1, 50_000) ?? 20,
  };
}

const FLAGS = new Map([["0", false], ["false", false], ["1", true], ["true", true]]);

function knownZone(name: string): string | undefined {
  try {
    return todayIn(name) && name;
  } catch {
    return undefined;
  }
}
