import { existsSync, readdirSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";

const NOBODY = 65534;

export function freePort(): number {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

/** PostgreSQL refuses to run as root, so root runs it as another user. */
export const unprivileged = Deno.uid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

export function scratchFolder(): string {
  const folder = Deno.makeTempDirSync({
    prefix: "littoral-",
    dir: unprivileged.uid ? "/tmp" : undefined,
  });
  if (unprivileged.uid) Deno.chownSync(folder, NOBODY, NOBODY);
  return folder;
}

const DEBIAN = "/usr/lib/postgresql";

/** The folder of PostgreSQL's programs: `POSTGRES_BIN`, Debian's newest, or else the one on the path. */
export function postgresPrograms(): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => +b - +a) : [];
  const folder = [
    Deno.env.get("POSTGRES_BIN") ?? [],
    versions.map((version) => join(DEBIAN, version, "bin")),
    Deno.env.get("PATH")?.split(delimiter) ?? [],
  ].flat().find((folder) => existsSync(join(folder, "initdb")));
  if (folder) return folder;
  throw new Error(
    "The tests start a PostgreSQL of their own, and found none installed. Install version 15 or " +
      "later, as with `apt install postgresql`, or name the folder of its initdb in POSTGRES_BIN.",
  );
}

interface PostgresOptions {
  readonly settings?: Record<string, string>;
  /** Runs on the data folder before the first start. */
  readonly prepare?: (data: string) => void;
}

/** A PostgreSQL server in a temporary folder. */
export class Postgres {
  readonly port: number = freePort();
  readonly url: string = `postgres://postgres@127.0.0.1:${this.port}/postgres`;
  readonly #folder = scratchFolder();
  readonly #data = join(this.#folder, "data");

  static async start({ settings, prepare }: PostgresOptions = {}): Promise<Postgres> {
    const server = new Postgres();
    await server.#run("initdb", [
      "--username=postgres",
      "--auth=trust",
      "--encoding=UTF8",
      "--no-sync",
      "--locale=C.UTF-8",
    ]);
    const all = {
      port: server.port,
      listen_addresses: "127.0.0.1",
      unix_socket_directories: "",
      fsync: "off",
      max_connections: 200,
      ...settings,
    };
    const lines = Object.entries(all).map(([name, value]) => `${name} = '${value}'\n`);
    Deno.writeTextFileSync(join(server.#data, "postgresql.conf"), lines.join(""), { append: true });
    prepare?.(server.#data);
    await server.start();
    return server;
  }

  start(): Promise<void> {
    return this.#run("pg_ctl", ["start", "--wait", `--log=${join(this.#folder, "log")}`]);
  }

  /** As a crash would, unless it is "fast". */
  stop(mode: "immediate" | "fast" = "immediate"): Promise<void> {
    return this.#run("pg_ctl", ["stop", "--wait", `--mode=${mode}`]);
  }

  async remove(): Promise<void> {
    await this.stop().catch(() => {});
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #run(program: string, args: string[]): Promise<void> {
    const { success, stdout, stderr } = await new Deno.Command(join(postgresPrograms(), program), {
      args,
      cwd: this.#folder,
      env: { PGDATA: this.#data, LC_ALL: "C" },
      ...unprivileged,
    }).output();
    if (!success) {
      throw new Error(
        `${program} failed:\n${new TextDecoder().decode(stdout)}${
          new TextDecoder().decode(stderr)
        }`,
      );
    }
  }
}
