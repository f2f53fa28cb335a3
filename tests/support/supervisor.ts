// Stands in for Supabase's supervisor: a worker takes no request after one second of CPU, is warned
// at 1.8 and killed at 2, or when it holds 256 MB. Loading its code is free. It needs Linux.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Client } from "./client.ts";
import { FUNCTION, supabaseDeno } from "./hosts.ts";

const MB = 2 ** 20;

/** What the runtime gives a function. It tells the supervisor of its holds and its memory. */
const RUNTIME = `
  const tell = console.log;
  globalThis.EdgeRuntime = {
    waitUntil: (work) => (tell("!holds 1"), work.catch(() => {}).then(() => tell("!holds -1"))),
  };
  Deno.addSignalListener("SIGUSR2", () =>
    dispatchEvent(new CustomEvent("beforeunload", { detail: { reason: "cpu" } })));
  setInterval(() => {
    const { heapUsed, external } = Deno.memoryUsage();
    if (heapUsed + external > 256 * ${MB}) Deno.exit(1);
  }, 25);
`;

class Worker {
  /** Its requests, and the work that it has been asked to wait for. */
  holds = 0;
  isWarned = false;
  port: Promise<number>;
  #loading: number | undefined;
  readonly child;

  constructor(deno: string, args: string[], env, log: string[]) {
    this.child = spawn(deno, args, { env });
    const { promise, resolve } = Promise.withResolvers<number>();
    this.port = promise;
    this.child.on("exit", () => resolve(1));
    for (const input of [this.child.stdout, this.child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        const port = /^Listening.*:(\d+)/.exec(line)?.[1];
        if (port) this.#loading = this.#running, resolve(Number(port));
        else if (line.startsWith("!holds")) this.holds += Number(line.slice(6));
        else log.push(line);
      });
    }
  }

  #told(file: string): string {
    try {
      return Deno.readTextFileSync(`/proc/${this.child.pid}/${file}`);
    } catch {
      return "0";
    }
  }

  get #running(): number {
    return parseInt(this.#told(`task/${this.child.pid}/schedstat`)) / 1e6;
  }

  /** In milliseconds. */
  get cpu(): number {
    return this.#loading === undefined ? 0 : this.#running - this.#loading;
  }

  /** Starts to watch its memory. Gives a function that tells by how many MB that has grown at most. */
  watchMemory(): () => number {
    Deno.writeTextFileSync(`/proc/${this.child.pid}/clear_refs`, "5");
    const peak = () => Number(/VmHWM:\s*(\d+)/.exec(this.#told("status"))[1]) / 1024;
    const before = peak();
    return () => peak() - before;
  }
}

export class Supervisor {
  readonly log: string[] = [];
  /** The workers that were killed, and that ever started. */
  kills = 0;
  starts = 0;
  current: Worker | undefined;
  visitor: Client;
  readonly #workers = new Set<Worker>();
  readonly #server = createServer((request, response) => this.#pass(request, response));
  readonly #watch = setInterval(() => this.#workers.forEach((each) => this.#judge(each)), 5);
  readonly #folder = Deno.makeTempDirSync();
  #boot: () => Worker;

  /** Serves the function, or another `entry`, as a project at SUPABASE_URL. */
  static async start(variables, entry = join(FUNCTION, "index.ts")): Promise<Supervisor> {
    const [host, deno] = [new Supervisor(), await supabaseDeno()];
    await once(host.#server.listen(0, "127.0.0.1"), "listening");
    const project = `http://127.0.0.1:${host.#server.address().port}`;
    const main = join(host.#folder, "main.js");
    Deno.writeTextFileSync(main, `${RUNTIME} await import(${JSON.stringify(`file://${entry}`)});`);
    const args = ["run", "-A", "--no-lock", "--config", join(FUNCTION, "deno.json"), main];
    const env = {
      ...Deno.env.toObject(),
      ...{ DENO_NO_PACKAGE_JSON: "1", DENO_TLS_CA_STORE: "mozilla,system", NO_COLOR: "1" },
      ...{ DATABASE_URL: "", PORT: "0", HOST: "127.0.0.1", SUPABASE_URL: project, ...variables },
    };
    host.#boot = () => new Worker(deno, args, env, host.log);
    host.visitor = new Client(`${project}/functions/v1/littoral`);
    return host;
  }

  /** The next request goes to a new worker. */
  retire(): void {
    this.current = undefined;
  }

  get isIdle(): boolean {
    return [...this.#workers].every(({ holds }) => !holds);
  }

  #start(): Worker {
    const worker = this.#boot();
    this.starts++;
    this.#workers.add(worker);
    worker.child.on("exit", () => this.#end(worker, true));
    return worker;
  }

  async #pass(request, response): Promise<void> {
    const worker = this.current ??= this.#start();
    worker.holds++;
    // A little later, since the worker's word of a hold comes by another way than its answer.
    response.on("close", () => setTimeout(() => worker.holds--, 50));
    const { method, headers, url } = request;
    const path = url.slice("/functions/v1".length);
    const onward = forward({
      host: "127.0.0.1",
      port: await worker.port,
      path,
      method,
      headers,
      agent: false,
    });
    onward.on("response", (answer) => {
      answer.on("error", () => response.destroy());
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    onward.on(
      "error",
      () => response.headersSent || response.writeHead(546).end('{"error":["546",[]]}'),
    );
    request.pipe(onward);
  }

  #judge(worker: Worker): void {
    const { cpu } = worker;
    if (cpu >= 1000 && worker === this.current) this.retire();
    if (cpu >= 1800) worker.isWarned ||= worker.child.kill("SIGUSR2");
    if (cpu >= 2000) this.#end(worker, true);
    else if (worker !== this.current && !worker.holds) this.#end(worker, false);
  }

  #end(worker: Worker, isKill: boolean): void {
    if (!this.#workers.delete(worker)) return;
    if (worker === this.current) this.retire();
    if (isKill) this.kills++;
    worker.child.kill("SIGKILL");
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.#watch);
    const ended = [...this.#workers].map((
      worker,
    ) => (this.#end(worker, false), once(worker.child, "close")));
    this.#server.closeAllConnections();
    await Promise.all([...ended, once(this.#server.close(), "close")]);
    await Deno.remove(this.#folder, { recursive: true });
  }
}
