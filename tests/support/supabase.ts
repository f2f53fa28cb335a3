// A Supabase project on this machine: a mock of its API and gateway, and a database like its own.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { SUPABASE_PACKAGE } from "../../lib/deploy/supabase-cli.ts";
import { sha256 } from "../../lib/values/text.ts";
import { direct } from "./database.ts";
import { supabaseDeno } from "./hosts.ts";
import { Postgres } from "./postgres.ts";
import { program, ROOT, run, Server } from "./process.ts";

export const PROJECT = "abcdefghijklmnopqrst";
export const ACCESS_TOKEN = `sbp_${"0123456789".repeat(4)}`;

/** Inside the command line's own network, so no other test can have taken it. */
const API_PORT = 8080;

/** The path of Supabase's real command line. Finding it does not run it. */
export function supabaseProgram(version = SUPABASE_PACKAGE): Promise<string> {
  const find = ["-y", "--prefer-offline", "--package", version, "-c", "command -v supabase"];
  return run("npx", find, tmpdir());
}

export class MockSupabase {
  readonly folder = Deno.makeTempDirSync();
  readonly secrets: Record<string, string> = {};
  /** Each request that would change something, as its method and its path within the project. */
  readonly changes: string[] = [];
  /** What it answers to the next upload, in place of taking it. */
  refusal: string | undefined;
  upload: { metadata; files: Record<string, Uint8Array> } | undefined;
  /** The `x-region` of each call to the function. */
  readonly regions: (string | null)[] = [];
  #function: Promise<Server> | undefined;

  readonly #socket = join(this.folder, "api.sock");
  readonly #api = Deno.serve({ path: this.#socket, onListen() {} }, (asked) => this.#manage(asked));
  readonly #gateway = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (asked) => this.#invoke(asked),
  );
  readonly url = `http://127.0.0.1:${this.#gateway.addr.port}`;

  /**
   * The variables under which `supabase` and `npx` are the real command line, with this API as all
   * that it can reach. With `isOld`, the one on the path says that it is of version 2.
   */
  commandLine(real: string, { isOld = false } = {}): Record<string, string> {
    const api = `http://127.0.0.1:${API_PORT}`;
    const profile = { name: "mock", api_url: api, dashboard_url: api, project_host: "localhost" };
    this.#write("profile.json", JSON.stringify(profile));
    const confine = [Deno.execPath(), "run", "-A", "--no-config", "--no-lock", "--no-npm"]
      .concat(join(ROOT, "tests/support/confined-main.ts"), this.#socket, `${API_PORT}`, real);
    const confined = `#!/bin/sh
echo "$0 $*" >> '${this.folder}/calls'
case $0 in */npx) shift 2 ;; ${isOld ? "*) echo 2.0.0; exit ;;" : ""} esac
export HOME='${this.folder}' SUPABASE_HOME='${this.folder}' SUPABASE_PROFILE='${this.folder}/profile.json'
export SUPABASE_TELEMETRY_DISABLED=1 DO_NOT_TRACK=1 SUPABASE_NO_UPDATE_NOTIFIER=1 SUPABASE_NO_KEYRING=1
export DENO_NO_UPDATE_CHECK=1 NO_PROXY=127.0.0.1 no_proxy=127.0.0.1 PATH="$PATH:/usr/sbin:/sbin"
exec unshare --map-root-user --net sh -c 'ip link set lo up && exec "$@"' - '${
      confine.join("' '")
    }' "$@"
`;
    for (const name of ["supabase", "npx"]) this.#write(`bin/${name}`, confined, 0o755);
    this.#write("calls", "");
    return {
      PATH: `${join(this.folder, "bin")}:${Deno.env.get("PATH")}`,
      SUPABASE_ACCESS_TOKEN: ACCESS_TOKEN,
    };
  }

  /** The command lines that were run since `commandLine`. */
  get calls(): string {
    return readFileSync(join(this.folder, "calls"), "utf8");
  }

  async #manage(request: Request): Promise<Response> {
    if (request.headers.get("authorization") !== `Bearer ${ACCESS_TOKEN}`) {
      return Response.json({ message: "Unauthorized" }, { status: 401 });
    }
    const path = new URL(request.url).pathname.replace(`/v1/projects/${PROJECT}`, "");
    const asked = `${request.method} ${path}`;
    if (request.method !== "GET") this.changes.push(asked);
    switch (asked) {
      case "GET /secrets":
        return Response.json(
          Object.entries(this.secrets).map(([name, value]) => ({ name, value: sha256(value) })),
        );
      case "POST /secrets":
        for (const { name, value } of await request.json()) this.secrets[name] = value;
        return new Response(null, { status: 201 });
      case "DELETE /secrets":
        for (const name of await request.json()) delete this.secrets[name];
        return new Response(null);
      case "GET /functions":
        return Response.json([]);
      case "POST /functions/deploy":
        return await this.#take(await request.formData());
      default:
        return Response.json({ message: `The mock has no ${asked}` }, { status: 404 });
    }
  }

  async #take(form: FormData): Promise<Response> {
    if (this.refusal) return Response.json({ message: this.refusal }, { status: 400 });
    const files = await Promise.all(
      form.getAll("file").map(async (file) => [file.name, await file.bytes()]),
    );
    const metadata = await new Response(form.get("metadata")).json();
    await this.#stopFunction();
    this.upload = { metadata, files: Object.fromEntries(files) };
    const made = { id: "1", slug: "littoral", name: "littoral", status: "ACTIVE", version: 1 };
    return Response.json(made, { status: 201 });
  }

  async #invoke(request: Request): Promise<Response> {
    if (!this.upload) return new Response("Function not found", { status: 404 });
    this.regions.push(request.headers.get("x-region"));
    const { visitor } = await (this.#function ??= this.#startFunction());
    const path = new URL(request.url).pathname.replace("/functions/v1/littoral", "");
    const { method, headers } = request;
    const body = method === "GET" ? undefined : await request.bytes();
    return await fetch(visitor.base + path, { method, headers, body });
  }

  /** Runs what was uploaded and nothing else, with the secrets that were set. */
  async #startFunction(): Promise<Server> {
    const { metadata: { entrypoint_path, import_map_path }, files } = this.upload;
    rmSync(join(this.folder, "source"), { recursive: true, force: true });
    for (const [name, bytes] of Object.entries(files)) this.#write(join("source", name), bytes);
    const imports = import_map_path
      ? [`--config=${import_map_path}`]
      : ["--no-config", "--no-npm", "--no-remote"];
    const args = ["run", "--allow-all", "--no-lock", ...imports, entrypoint_path];
    const variables = { DENO_TLS_CA_STORE: "mozilla,system", ...this.secrets };
    const command = program(await supabaseDeno(), args, variables, join(this.folder, "source"));
    return await new Server(command.spawn()).listening("/littoral");
  }

  async #stopFunction(): Promise<void> {
    await (await this.#function?.catch(() => {}))?.stop("SIGKILL");
    this.#function = undefined;
  }

  #write(name: string, content: string | Uint8Array, mode?: number): void {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), content, { mode });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#stopFunction();
    await Promise.all([this.#api.shutdown(), this.#gateway.shutdown()]);
    rmSync(this.folder, { recursive: true });
  }
}

// pg_cron is real. pg_net only counts as installed, and notes the requests that it would send.
const STAND_INS = `
  create extension pg_cron;
  insert into pg_extension (oid, extname, extowner, extnamespace, extrelocatable, extversion)
    values (999999, 'pg_net', 10, 'public'::regnamespace, false, '0');
  create user owner password 'open sesame';
  grant create on database postgres to owner;
  grant usage on schema cron to owner;
  grant select, delete on cron.job_run_details to owner;
  set role owner;
  create schema vault;
  create table vault.secrets (id uuid default gen_random_uuid(), name text unique, secret text);
  create view vault.decrypted_secrets as select id, name, secret as decrypted_secret from vault.secrets;
  create function vault.create_secret(new_secret text, new_name text default null) returns uuid
    language sql as 'insert into vault.secrets (name, secret) values (new_name, new_secret) returning id';
  create function vault.update_secret(secret_id uuid, new_secret text default null) returns void
    language sql as 'update vault.secrets set secret = new_secret where id = secret_id';
  create schema net;
  create table net.requests (url text, headers jsonb);
  create function net.http_post(url text, body jsonb default '{}', params jsonb default '{}',
    headers jsonb default '{}', timeout_milliseconds integer default 5000) returns bigint
    language sql as 'insert into net.requests values (url, headers) returning 1';`;

/** A project's database. Like Supabase's own user, that of `url` is no superuser. */
export async function projectDatabase() {
  const postgres = await Postgres.start({
    settings: {
      shared_preload_libraries: "pg_cron",
      "cron.use_background_workers": "on",
      timezone: "Pacific/Auckland",
    },
  });
  await direct(postgres.url, STAND_INS);
  return {
    url: postgres.url.replace("postgres@", "owner:open%20sesame@"),
    superuserUrl: postgres.url,
    [Symbol.asyncDispose]: () => postgres.remove(),
  };
}
