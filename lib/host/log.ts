import process from "node:process";
import type { Dictionary } from "../values/collections.ts";
import { Slip } from "../values/errors.ts";

/** Takes one line of the log. It never holds a secret or a field's value. */
export type Log = (line: Dictionary) => void;

function spelled(line: Dictionary): string {
  return JSON.stringify({ time: new Date().toISOString(), ...line });
}

export function logToConsole(line: Dictionary): void {
  console.log(spelled(line));
}

const SPELL_MILLISECONDS = 50;
const LINES_AT_ONCE = 5;

let spell = { start: -Infinity, lines: 0 };
const held: string[] = [];
let timer: ReturnType<typeof setTimeout> | undefined;
let isExitWatched = false;

/** Like `logToConsole`, but a busy server's lines go out together, since each write has its price. */
export function logInBatches(line: Dictionary): void {
  const now = performance.now();
  if (now - spell.start > SPELL_MILLISECONDS) spell = { start: now, lines: 0 };
  const count = held.push(spelled(line));
  if (line.error || count === 1 && ++spell.lines <= LINES_AT_ONCE) return flushLog();
  if (count > 1) return;
  timer = setTimeout(flushLog, SPELL_MILLISECONDS);
  if (!isExitWatched) process.on("exit", flushLog);
  isExitWatched = true;
}

export function flushLog(): void {
  clearTimeout(timer);
  if (held.length) console.log(held.splice(0).join("\n"));
}

/** An unexpected error for the log. Its message may quote a value, so only its kind and place go. */
export function failureOf(error: unknown): Dictionary {
  if (!(error instanceof Error)) return { error: typeof error };
  const code = "code" in error ? error.code : undefined;
  return {
    error: error.name,
    cause: error instanceof Slip ? error.message : undefined,
    code,
    stack: error.stack?.split("\n").filter((line) => /^\s+at /.test(line)).map((line) =>
      line.trim()
    ),
  };
}
