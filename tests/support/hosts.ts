// The ways in which the product is hosted, as far as one machine can stand in for them.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { direct } from "./database.ts";
import { freePort, Postgres, scratchFolder, unprivileged } from "./postgres.ts";
import { cli, program, ROOT, run, Server, until } from "./process.ts";

export const FUNCTION = join(ROOT, "supabase/functions/littoral");

export async function migrated(variables) {
  const { code, err } = await cli(["migrate"], variables);
  if (code) throw new Error(err);
  return variables;
}

/** The path of the Deno that Supabase has. */
export function supabaseDeno(): Promise<string> {
  return run("npx", ["-y", "deno@2.1.4", "eval", "console.log(Deno.execPath())"], tmpdir());
}

/** The Supabase function, on that Deno: its sources, or what `entry` says. */
export async function supabaseFunction(
  variables,
  entry = ["--config=deno.json", "index.ts"],
): Promise<Server> {
  const deno = await supabaseDeno();
  const args = ["run", "--allow-all", "--no-lock", ...entry];
  // Unlike today's, this Deno ignores the machine's own authorities when it fetches packages.
  const runtime = { DENO_NO_PACKAGE_JSON: "1", DENO_TLS_CA_STORE: "mozilla,system" };
  const child = program(deno, args, { ...runtime, ...variables }, FUNCTION).spawn();
  return await new Server(child).listening("/littoral");
}

/** The Node entry, on the current LTS. It must have been built. */
export async function nodeEntry(args: string[], variables): Promise<Server> {
  const node = await run("npx", ["-y", "node@24", "-p", "process.execPath"], tmpdir());
  return await new Server(program(node, ["dist/packaging/node.js", ...args], variables).spawn())
    .listening();
}

/** PgBouncer in transaction mode, with fewer connections to the server than its clients have. */
export async function pooler(postgres: Postgres) {
  const [folder, port] = [scratchFolder(), freePort()];
  Deno.writeTextFileSync(
    join(folder, "pgbouncer.ini"),
    `
[databases]
* = host=127.0.0.1 port=${postgres.port} user=postgres
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
`,
  );
  const env = { PATH: `${Deno.env.get("PATH")}:/usr/sbin` };
  const child = new Deno.Command("pgbouncer", {
    args: ["--quiet", "pgbouncer.ini"],
    cwd: folder,
    env,
    ...unprivileged,
  }).spawn();
  const through = (url) => url.replace(`:${postgres.port}/`, `:${port}/`);
  await until(() => direct(through(postgres.url), "select 1").catch(() => false));
  return {
    through,
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await child.status;
      await Deno.remove(folder, { recursive: true });
    },
  };
}

/** A new certificate authority, and a certificate of its for localhost. All in PEM. */
export async function certificates() {
  const folder = await Deno.makeTempDir();
  const issue = (name, ...more) =>
    run("openssl", [
      "req",
      "-x509",
      "-newkey",
      "rsa:2048",
      "-nodes",
      "-days",
      "2",
      "-subj",
      `/CN=${name}`,
      "-keyout",
      `${name}.key`,
      "-out",
      `${name}.crt`,
      ...more,
    ], folder);
  await issue("authority");
  await issue(
    "localhost",
    "-CA",
    "authority.crt",
    "-CAkey",
    "authority.key",
    "-addext",
    "subjectAltName=DNS:localhost",
    "-addext",
    "basicConstraints=CA:FALSE",
  );
  const [ca, certificate, key] = ["authority.crt", "localhost.crt", "localhost.key"].map((name) =>
    Deno.readTextFileSync(join(folder, name))
  );
  await Deno.remove(folder, { recursive: true });
  return { ca, certificate, key };
}

/** A server that the user `secure` reaches only over TLS, and with a password. */
export async function securePostgres() {
  const { ca, certificate, key } = await certificates();
  const postgres = await Postgres.start({
    settings: { ssl: "on" },
    prepare(data) {
      const rules = "host all postgres all trust\nhostssl all secure all scram-sha-256\n";
      for (
        const [name, text] of [["server.crt", certificate], ["server.key", key], [
          "pg_hba.conf",
          rules,
        ]]
      ) {
        Deno.writeTextFileSync(join(data, name), text, { mode: 0o600 });
        if (unprivileged.uid) Deno.chownSync(join(data, name), unprivileged.uid, unprivileged.gid);
      }
    },
  });
  // Like Supabase's own user, it is no superuser.
  await direct(postgres.url, "create user secure password 'hush'");
  await direct(postgres.url, "create database secure owner secure");
  const url = `postgres://secure:hush@localhost:${postgres.port}/secure`;
  return {
    variables: { DATABASE_URL: url, DATABASE_CA: ca },
    [Symbol.asyncDispose]: () => postgres.remove(),
  };
}
