import { existsSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { markFor } from "../values/deployment.ts";
import { SetupError } from "../values/errors.ts";
import { runProgram } from "./programs.ts";

export const FUNCTION_FOLDER = "supabase/functions/littoral";
export const BUNDLE_OPTIONS = ["--minify", "--keep-names"];

/** The most that Supabase builds without Docker. */
const MOST_BYTES = 5e6;

/** The function as one file. */
export interface Bundle {
  readonly size: string;
  /** The variables that its modules read by name, with `env.setting`. */
  readonly settings: readonly string[];
}

/** Builds the function of the app in this folder as the file `output`, marked as `deployment`. */
export async function bundle(output: string, deployment: string): Promise<Bundle> {
  // In an app made by `init`, the package does what bundled.ts does in a clone.
  const entry = ["bundled.ts", "index.ts"].map((name) => `${FUNCTION_FOLDER}/${name}`)
    .find((path) => existsSync(path));
  if (!entry) {
    throw new SetupError(
      `There is no ${FUNCTION_FOLDER}/index.ts here. Run this in the app's folder; "npx littoral init" writes what is missing.`,
    );
  }
  const deno = process.versions.deno ? process.execPath : "deno";
  const built = await runProgram([deno, "bundle", ...BUNDLE_OPTIONS, "--output", output, entry]);
  if (built.isMissing) throw new SetupError('It takes Deno. Run "npx -y deno task deploy".');
  if (!built.succeeded) throw new SetupError(built.said);

  writeFileSync(output, markFor(deployment) + readFileSync(output, "utf8"));
  const code = readFileSync(output);
  const size = `${(code.length / 1e6).toFixed(2)} MB`;
  if (code.length > MOST_BYTES) {
    throw new SetupError(
      `The function is ${size}, and Supabase builds at most 5 MB without Docker. Take a module or a package out of it.`,
    );
  }
  const reads = code.toString().matchAll(/\.setting\(["'`]([A-Z][A-Z\d_]*)["'`]/g);
  return { size, settings: [...reads].map(([, name]) => name) };
}
