import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import type { Variables } from "../host/settings.ts";
import { SetupError } from "../values/errors.ts";
import { FUNCTION_FOLDER } from "./bundle.ts";
import { runProgram } from "./programs.ts";

export const SUPABASE_PACKAGE = "supabase@3.5.0";

// On Windows npx is a script, which only the shell runs.
const NPX = process.platform === "win32" ? ["cmd", "/c", "npx"] : ["npx"];

const CONFIG = `project_id = "littoral"

[functions.littoral]
verify_jwt = false
entrypoint = "./functions/littoral/bundle.js"
`;

/** Where the bundle must be in the folder that the command line works in. */
export function bundlePath(folder: string): string {
  return join(folder, FUNCTION_FOLDER, "bundle.js");
}

/**
 * Supabase's command line, for one project. It works in a folder of its own, so the app's other
 * functions, migrations and configuration play no part.
 */
export class SupabaseCli {
  private constructor(
    private readonly program: readonly string[],
    private readonly project: string,
    private readonly folder: string,
    private readonly token: string | undefined,
  ) {}

  /** The one on the path, unless its options are those of another major version. */
  static async find(project: string, folder: string, token?: string): Promise<SupabaseCli> {
    const { out } = await runProgram(["supabase", "--version"]);
    const program = /^\D*3\./.test(out) ? ["supabase"] : [...NPX, "-y", SUPABASE_PACKAGE];
    return new SupabaseCli(program, project, folder, token);
  }

  /** The names of the project's secrets. An answer proves the login too. */
  async secretNames(): Promise<string[]> {
    const login = `${this.program.join(" ")} login`;
    const listed = await this.#run(
      ["secrets", "list", "--output", "json"],
      `Run "${login}" or set SUPABASE_ACCESS_TOKEN, for an account that has the project ${this.project}.`,
    );
    const secrets: { name: string }[] | null = JSON.parse(listed);
    return secrets?.map(({ name }) => name) ?? [];
  }

  /** The values go through the environment: they need no quoting, and touch no disk. */
  async setSecrets(secrets: Readonly<Record<string, string>>): Promise<void> {
    const names = Object.keys(secrets);
    const lines = names.map((name) => `${name} = "env(LITTORAL_SECRET_${name})"\n`);
    await this.#run(
      ["secrets", "set"],
      "The account must be allowed to change the project's secrets.",
      `\n[edge_runtime.secrets]\n${lines.join("")}`,
      Object.fromEntries(names.map((name) => [`LITTORAL_SECRET_${name}`, secrets[name]])),
    );
  }

  async unsetSecret(name: string): Promise<void> {
    await this.#run(
      ["secrets", "unset", name],
      "The account must be allowed to change the project's secrets.",
    );
  }

  async deployFunction(): Promise<void> {
    await this.#run(
      ["functions", "deploy", "littoral", "--use-api"],
      "The account must be allowed to deploy functions, and the project must not be paused.",
    );
  }

  async #run(
    args: readonly string[],
    advice: string,
    moreConfig: string = "",
    variables: Variables = {},
  ): Promise<string> {
    const config = join(this.folder, "supabase/config.toml");
    mkdirSync(dirname(config), { recursive: true });
    writeFileSync(config, CONFIG + moreConfig);
    const common = [`--remote=${this.project}`, "--workdir", this.folder, "--yes", "--agent", "no"];
    const outcome = await runProgram([...this.program, ...args, ...common], {
      ...this.token && { SUPABASE_ACCESS_TOKEN: this.token },
      ...variables,
    });
    if (outcome.isMissing) {
      throw new SetupError("Install version 3 of Supabase's command line, or Node, for its npx.");
    }
    if (outcome.succeeded) return outcome.out;
    const said = outcome.said.replace(/^(Try rerunning the command|Using workdir).*\n?/gm, "");
    throw new SetupError(`${said.trim()}\n${advice}`);
  }
}
