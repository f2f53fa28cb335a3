import { fileURLToPath } from "node:url";
import { Client, PASSWORD } from "./client.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

// The tests must not pick up the settings of whoever runs them.
const BLANK = Object.fromEntries(
  [
    "DATABASE_URL",
    "SUPABASE_DB_URL",
    "DATABASE_POOLER",
    "DATABASE_NAME",
    "DEMO",
    "TIMEZONE",
    "HOST",
    "MODULES",
    "SMTP_URL",
  ].map((name) => [name, ""]),
);

export function program(path: string, args: string[], variables = {}, cwd = ROOT): Deno.Command {
  return new Deno.Command(path, {
    args,
    cwd,
    env: {
      ...BLANK,
      NO_COLOR: "1",
      PORT: "0",
      HOST: "127.0.0.1",
      ADMIN_PASSWORD: PASSWORD,
      ...variables,
    },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  });
}

function command(args: string[], variables, entry: string): Deno.Command {
  return program(Deno.execPath(), ["run", "--allow-all", "--quiet", entry, ...args], variables);
}

/** Runs any program, which must succeed, and answers with what it printed. */
export async function run(
  path: string,
  args: string[],
  cwd = ROOT,
  variables = {},
): Promise<string> {
  const child = program(path, args, variables, cwd).spawn();
  const [{ success, stdout, stderr }] = await Promise.all([child.output(), child.stdin.close()]);
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!success) throw new Error(`${path} ${args.join(" ")} failed:\n${out}${err}`);
  return out.trim();
}

/** Runs a command of the product to its end. */
export async function cli(args: string[], variables, { input = "", entry = "main.ts" } = {}) {
  const child = command(args, variables, entry).spawn();
  await new Response(input).body!.pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return { code, out: decoder.decode(stdout), err: decoder.decode(stderr) };
}

/** The product as a process of its own. */
export class Server {
  output = "";
  visitor: Client;
  readonly #ended: Promise<Deno.CommandStatus>;
  #isRunning = true;

  constructor(private readonly child: Deno.ChildProcess) {
    const collect = async (stream) => {
      for await (const text of stream.pipeThrough(new TextDecoderStream())) this.output += text;
    };
    this.#ended = Promise.all([
      child.status,
      collect(child.stdout),
      collect(child.stderr),
      child.stdin.close(),
    ])
      .then(([status]) => (this.#isRunning = false, status));
  }

  static spawn(args: string[], variables, entry = "main.ts"): Server {
    return new Server(command(args, variables, entry).spawn());
  }

  static start(args: string[], variables, entry?: string): Promise<Server> {
    return Server.spawn(args, variables, entry).listening();
  }

  async listening(basePath = ""): Promise<Server> {
    const [address] = await this.printed(/http:\/\/127\.0\.0\.1:\d+/);
    this.visitor = new Client(address + basePath);
    return this;
  }

  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return until(() => {
      const found = pattern.exec(this.output);
      if (!found && !this.#isRunning) {
        throw new Error(`The process ended without printing ${pattern}:\n${this.output}`);
      }
      return found;
    }, 120);
  }

  get isRunning(): boolean {
    return this.#isRunning;
  }

  stop(signal: Deno.Signal = "SIGTERM"): Promise<Deno.CommandStatus> {
    try {
      this.child.kill(signal);
    } catch {
      // It has ended by itself.
    }
    return this.#ended;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.stop("SIGKILL");
  }
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((wake) => setTimeout(wake, milliseconds));
}

/** Waits for a condition. The time is only a bound on a test that would otherwise hang. */
export async function until(condition, seconds = 60) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(25)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${condition}`);
}
