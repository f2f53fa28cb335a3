import assert from "node:assert/strict";
import { Client, PASSWORD } from "../support/client.ts";
import { freePort } from "../support/postgres.ts";
import { ROOT, sleep } from "../support/process.ts";
import { Caller } from "./caller.ts";
import { median } from "./report.ts";

export const PRODUCT = "main.ts";
export const FLOOR = "tests/bench/floor.ts";

/** Those of `deno task serve`, for the floors too. */
const SERVE_FLAGS = JSON.parse(Deno.readTextFileSync(`${ROOT}/deno.json`)).tasks.serve.split(" ")
  .filter((word) => word.startsWith("--v8-flags"));

/** Its log goes nowhere, but it is still written. */
export function spawn(args: string[], variables): Deno.ChildProcess {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-all", "--quiet", ...args],
    cwd: ROOT,
    env: { HOST: "127.0.0.1", DATABASE_POOLER: "0", ...variables },
    stdout: "null",
  }).spawn();
}

/** A server process that is being measured. It reads /proc, so it needs Linux. */
export class Subject {
  readonly port = freePort();
  readonly #child: Deno.ChildProcess;

  constructor(entry: string, variables, public authorization = "") {
    this.#child = spawn([...SERVE_FLAGS, entry], { PORT: String(this.port), ...variables });
  }

  /** The product, with the administrator logged in. */
  static async product(variables): Promise<Subject> {
    const subject = new Subject(PRODUCT, variables);
    using _ = await subject.caller();
    const visitor = new Client(`http://127.0.0.1:${subject.port}`);
    subject.authorization = (await visitor.login("admin", PASSWORD)).authorization;
    return subject;
  }

  async caller(): Promise<Caller> {
    for (let tries = 0;; tries++) {
      try {
        return await Caller.open(this.port, this.authorization);
      } catch (error) {
        if (tries > 20_000) throw error;
        await sleep(2);
      }
    }
  }

  /** Of all its threads. */
  get cpuMilliseconds(): number {
    const fields = Deno.readTextFileSync(`/proc/${this.#child.pid}/stat`).split(") ")[1].split(" ");
    return (Number(fields[11]) + Number(fields[12])) * 10;
  }

  get residentMegabytes(): number {
    const status = Deno.readTextFileSync(`/proc/${this.#child.pid}/status`);
    return Number(/VmRSS:\s+(\d+)/.exec(status)[1]) / 1024;
  }

  /** Has callers repeat `work` while `goesOn` says so, and gives the repeats a second. */
  async load(work, goesOn: (done: number, seconds: number) => boolean, count = 8): Promise<number> {
    const callers = await Promise.all(Array.from({ length: count }, () => this.caller()));
    const start = performance.now();
    const seconds = () => (performance.now() - start) / 1000;
    let done = 0;
    await Promise.all(callers.map(async (caller) => {
      using _ = caller;
      while (goesOn(done, seconds())) await work(caller, done++);
    }));
    return done / seconds();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.#child.status;
  }
}

export const lasting = (limit) => (_done, seconds) => seconds < limit;

/** The result of `work`, which must be the same from the product and from its floor. */
export async function sameAnswer(subjects: Subject[], work) {
  const answers = [];
  for (const subject of subjects) {
    using caller = await subject.caller();
    answers.push(JSON.parse(String(await work(caller, 1))));
  }
  assert.deepEqual(answers[0], answers[1], "The floor must give the same answer.");
  return answers[0].result;
}

/** Each subject's median of three measures, which they take in turns after one to warm up. */
export async function inTurns(subjects: Subject[], measure): Promise<number[]> {
  for (const subject of subjects) await measure(subject, true);
  const figures = subjects.map(() => []);
  for (let turn = 0; turn < 3; turn++) {
    for (const [at, subject] of subjects.entries()) figures[at].push(await measure(subject, false));
  }
  return figures.map(median);
}
