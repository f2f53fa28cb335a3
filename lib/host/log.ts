import type { Dictionary } from "../values/collections.ts";
import { Slip } from "../values/errors.ts";

/** Takes one line of the log. It never holds a secret or a field's value. */
export type Log = (line: Dictionary) => void;

export function logToConsole(line: Dictionary): void {
  console.log(JSON.stringify({ time: new Date().toISOString(), ...line }));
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
