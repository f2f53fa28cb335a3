// Runs an app's `start` as a child, again at each save. It loads none of the app's code, so no slip
// can end it, and it keeps the embedded database open, so a restart does not wait for that.
import { type ChildProcess, spawn } from "node:child_process";
import { relative } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { isAppFrame } from "./app-frames.ts";
import { Sources } from "./dev-watch.ts";
import { interrupted } from "./serve.ts";
import { readSettings } from "./settings.ts";

/** How long calls and tasks have to finish. What is cut short is rolled back. */
const GRACE_MILLISECONDS = 3_000;

/** Serves the app whose entry is the file `entry`, until a signal comes. */
export async function develop(entry: string): Promise<void> {
  const { databaseUrl, dataDirectory } = readSettings(process.env);
  const embedded = databaseUrl
    ? undefined
    : await (await import("./embedded.ts")).openEmbedded(dataDirectory, { isServer: true });
  const stop = new AbortController();
  interrupted().then(() => stop.abort());
  const sources = new Sources(".", dataDirectory);
  let server: Child | undefined;
  process.on("exit", () => server?.kill());
  while (!stop.signal.aborted) {
    server = new Child(entry, stop.signal);
    const changed = await sources.nextChange(stop.signal);
    if (changed) console.log(`${relative(".", changed)} has changed. Restarting.`);
    await server.stop();
  }
  await embedded?.close();
}

class Child {
  readonly #process: ChildProcess;
  readonly #ended: Promise<void>;
  #isStopping = false;

  constructor(entry: string, interruption: AbortSignal) {
    const child = this.#process = spawn(process.execPath, ["run", "-A", entry, "start"], {
      env: { ...process.env, LITTORAL_DEV: "1" },
      stdio: ["pipe", "inherit", "pipe"],
    });
    child.stdin.on("error", () => {});
    createInterface({ input: child.stderr }).on("line", briefly(console.error));
    this.#ended = new Promise((resolve) => {
      child.on("error", (error) => (console.error(error.message), resolve()));
      child.on("exit", () => resolve());
    });
    child.on("close", () => {
      if (this.#isStopping || interruption.aborted) return;
      console.error("The app has stopped. Save a file to start it again.");
    });
  }

  /** It stops when its input ends, which needs no signal, and also happens if this process is killed. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#process.stdin?.end();
    const timer = setTimeout(() => this.kill(), GRACE_MILLISECONDS);
    await this.#ended;
    clearTimeout(timer);
  }

  kill(): void {
    this.#process.kill("SIGKILL");
  }
}

/** Passes lines on. Of the stack of an error that has ended the app, only its own places go. */
function briefly(print: (line: string) => void): (line: string) => void {
  let hasFailed = false;
  return (line) => {
    const plain = stripVTControlCharacters(line);
    hasFailed ||= plain.startsWith("error: ");
    if (!hasFailed || isAppFrame(plain) || !/^\s+at /.test(plain)) print(line);
  };
}
