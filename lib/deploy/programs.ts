import { spawn } from "node:child_process";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import type { Variables } from "../host/settings.ts";

/** How another program ended. */
interface Outcome {
  readonly succeeded: boolean;
  readonly isMissing: boolean;
  readonly out: string;
  /** All that it printed, on either stream. */
  readonly said: string;
}

/** Runs a program with no shell and no input, so that it can ask nothing. */
export function runProgram(
  [program, ...args]: readonly string[],
  variables: Variables = {},
): Promise<Outcome> {
  return new Promise((resolve) => {
    const child = spawn(program, args, {
      env: { ...process.env, NO_COLOR: "1", ...variables },
      stdio: ["ignore", "pipe", "pipe"],
    });
    let [out, said] = ["", ""];
    child.stdout?.setEncoding("utf8").on("data", (text: string) => (out += text, said += text));
    child.stderr?.setEncoding("utf8").on("data", (text: string) => said += text);
    child.on("error", (error) => {
      const isMissing = "code" in error && error.code === "ENOENT";
      resolve({ succeeded: false, isMissing, out, said: error.message });
    });
    child.on("close", (code) => {
      const plain = stripVTControlCharacters(said).trim();
      resolve({ succeeded: code === 0, isMissing: false, out, said: plain });
    });
  });
}
