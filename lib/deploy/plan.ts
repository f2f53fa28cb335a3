// What is deployed where, as far as the options and the settings tell.
import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { readSettings, type Settings, type Variables } from "../host/settings.ts";
import { messageOf, SetupError } from "../values/errors.ts";
import { isRegion } from "../values/region.ts";

/** The command's options, as they were typed. */
export interface DeployOptions {
  readonly isDryRun: boolean;
  readonly isScheduled: boolean;
  readonly settingsFile?: string;
  readonly project?: string;
  readonly region?: string;
  readonly url?: string;
  readonly wait?: string;
}

const LINK = "supabase/.temp/project-ref";

/** Settings of this machine and of migration, those that Supabase gives, and those worked out here. */
const NOT_PASSED =
  /^(PORT|HOST|DATA_DIR|ADMIN_PASSWORD|DEMO|MODULES|DATABASE_(URL|POOLER|POOLER_URL)|FUNCTION_REGION|(SUPABASE|DENO|SB)_.*)$/;

/** Checks the options and the settings. It reads files, and reaches nothing. */
export class Plan {
  /** The settings file's, and else the app's. */
  readonly variables: Variables;
  readonly settings: Settings;
  readonly project: string | undefined;
  /** The function's. */
  readonly address: string;
  /** Null for any, and undefined for the one that was given before. */
  readonly region: string | null | undefined;
  readonly waitSeconds: number;
  readonly #filed: Variables;
  readonly #poolerUrl: string | undefined;

  constructor(variable: (name: string) => string | undefined, options: DeployOptions) {
    const filed = this.#filed = options.settingsFile ? readFile(options.settingsFile) : {};
    this.variables = lookingUp((name) => filed[name] || variable(name));
    this.settings = readSettings(this.variables);
    this.#poolerUrl = poolerOf(this.settings, this.variables.DATABASE_POOLER_URL);
    this.project = projectOf(options.project, [this.settings.databaseUrl, this.#poolerUrl]);
    this.address = addressOf(options.url ?? `https://${this.project ?? "REF"}.supabase.co`);
    this.region = regionOf(options.region ?? this.variables.FUNCTION_REGION);
    if (!/^\d+$/.test(options.wait ?? "0")) throw new SetupError("--wait takes whole seconds.");
    this.waitSeconds = Number(options.wait ?? 60);
  }

  /** What must be given before anything can be deployed. */
  get lacks(): string[] {
    return [
      !this.settings.databaseUrl &&
      "Set DATABASE_URL to the project's session pooler or direct connection.",
      !this.project && "Name the project with --project, unless DATABASE_URL does.",
    ].filter((lack) => lack !== false);
  }

  get warnings(): string[] {
    const { databaseUrl, databaseCa, mail } = this.settings;
    const smtpUrl = mail?.smtpUrl;
    const mailPort = smtpUrl &&
      (new URL(smtpUrl).port || (/^smtps/.test(smtpUrl) ? "465" : "587"));
    return [
      databaseUrl && !databaseCa &&
      "DATABASE_CA is not set, so the connection to the database is not verified, and the function's may be plain text.",
      databaseUrl && !this.#poolerUrl &&
      "DATABASE_POOLER_URL is not set, so the function keeps the connection that it has: at first, Supabase's own.",
      (mailPort === "25" || mailPort === "587") &&
      `Supabase blocks port ${mailPort}, which SMTP_URL names. Use smtps:// and port 465.`,
    ].filter((warning): warning is string => Boolean(warning));
  }

  /** The function's settings. `ofModules` names those that its modules read. */
  secrets(ofModules: readonly string[]): Record<string, string> {
    // Many programs read DEBUG, so only the file's is meant for the function.
    const known = [...settingNames(), ...ofModules].filter((name) => name !== "DEBUG");
    const passed = [...known, ...Object.keys(this.#filed)].filter((name) => !NOT_PASSED.test(name));
    const given = passed.map((name) => [name, this.variables[name]]);
    return {
      ...Object.fromEntries(given.filter(([, value]) => value)),
      ...this.#poolerUrl && { DATABASE_URL: this.#poolerUrl, DATABASE_POOLER: "1" },
      ...this.region && { FUNCTION_REGION: this.region },
    };
  }
}

function lookingUp(find: (name: string) => string | undefined): Variables {
  return new Proxy({}, { get: (_none, name) => typeof name === "string" ? find(name) : undefined });
}

/** Learnt by watching them read, so that a new setting needs no second list. */
function settingNames(): string[] {
  const names: string[] = [];
  readSettings(lookingUp((name) => {
    names.push(name);
    return name === "SUPABASE_URL" ? "https://project.invalid" : undefined;
  }));
  return names;
}

function readFile(path: string): Variables {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new SetupError(`${path} cannot be read: ${messageOf(error)}`);
  }
  const variables: Variables = { ...parseEnv(text) };
  // The name is not quoted, since it may be a line of a value.
  if (Object.keys(variables).some((name) => !/^[A-Z][A-Z\d_]*$/.test(name))) {
    throw new SetupError(
      `Each line of ${path} must be NAME=value, with the name in capitals. Put quotes around a value of several lines.`,
    );
  }
  return variables;
}

function poolerOf({ databaseUrl, databasePooler }: Settings, given?: string): string | undefined {
  if (given && !/^postgres(ql)?:\/\//.test(given)) {
    throw new SetupError("DATABASE_POOLER_URL must be a URL that starts with postgres://.");
  }
  // Supabase's pooler has both of its modes on one host.
  const session = /(@[\w.-]+\.pooler\.supabase\.com)(:5432)?(?=[/?]|$)/;
  const derived = databaseUrl?.match(session) ? databaseUrl.replace(session, "$1:6543") : undefined;
  const url = given ?? derived ?? (databasePooler ? databaseUrl : undefined);
  if (url && /[?&]sslrootcert=(?!system)/.test(url)) {
    throw new SetupError("The function cannot read the file of sslrootcert. Set DATABASE_CA.");
  }
  return url;
}

function projectOf(given: string | undefined, urls: (string | undefined)[]): string | undefined {
  const named = urls.map((url) =>
    url?.match(/@db\.([a-z]{20})\.supabase\.co\b|^\w+:\/\/[^:@]+\.([a-z]{20})[:@]/)?.slice(1)
      .find(Boolean)
  );
  const [project, other] = new Set([given, ...named].filter((name) => name !== undefined));
  if (project !== undefined && !/^[a-z]{20}$/.test(project)) {
    throw new SetupError("--project takes the project's ref: the 20 letters in its address.");
  }
  if (other) {
    throw new SetupError(
      `--project, DATABASE_URL and DATABASE_POOLER_URL must agree, but they name the projects ${project} and ${other}.`,
    );
  }
  return project ?? (existsSync(LINK) ? readFileSync(LINK, "utf8").trim() : undefined);
}

function addressOf(url: string): string {
  if (!/^https?:\/\/[^/@?#]+\/?$/.test(url) || !URL.canParse(url)) {
    throw new SetupError("--url takes an address with no path, such as https://api.example.com.");
  }
  return `${url.replace(/\/$/, "")}/functions/v1/littoral`;
}

function regionOf(name: string | undefined): string | null | undefined {
  if (name === "any") return null;
  if (name === undefined || isRegion(name)) return name;
  throw new SetupError("The region must be one such as eu-west-3, or any.");
}
