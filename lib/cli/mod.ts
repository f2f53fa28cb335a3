import process from "node:process";
import { parseArgs } from "node:util";
import { ConnectionError } from "../db/errors.ts";
import { withMend } from "../db/mends.ts";
import type { Options } from "../exchange/file/options.ts";
import type { Served } from "../host/serve.ts";
import { mapValues, own } from "../values/collections.ts";
import { fullText, messageOf, Refusal, SetupError, UserError } from "../values/errors.ts";
import { BACKUP_COMMANDS } from "./backup-commands.ts";
import type { Command } from "./command.ts";
import { CONSOLE } from "./console-command.ts";
import { DEPLOY } from "./deploy-command.ts";
import { EXCHANGE_COMMANDS } from "./exchange-commands.ts";
import { MIGRATION_COMMANDS } from "./migration-commands.ts";
import { commandsOf } from "./module-commands.ts";
import { SERVER_COMMANDS } from "./server-commands.ts";
import { TRANSLATE } from "./translate-command.ts";
import { USER_COMMANDS } from "./user-commands.ts";
import { WEB_CLIENT } from "./web-client-command.ts";

const COMMANDS: Record<string, Command> = {
  ...SERVER_COMMANDS,
  ...MIGRATION_COMMANDS,
  deploy: DEPLOY,
  ...USER_COMMANDS,
  ...EXCHANGE_COMMANDS,
  ...BACKUP_COMMANDS,
  console: CONSOLE,
  translate: TRANSLATE,
  "web-client": WEB_CLIENT,
};

class UsageError extends Error {}

/** Runs the command that `args` name on an app, and ends the process. */
export async function runCommand(app: Served, args: readonly string[]): Promise<never> {
  // `cli` alone must show the help, where no argument at all would serve.
  const [name, ...rest] = args[0] === "cli" ? args.slice(1) : args;
  try {
    // The built-in commands are listed first, and win.
    const commands = { ...COMMANDS, ...commandsOf(app.modules), ...COMMANDS };
    const command = own(commands, name ?? "");
    if ([undefined, "help", "--help", "-h"].includes(name)) console.log(overview(commands));
    else if (!command) {
      throw new UsageError(`There is no command "${name}".\n\n${overview(commands)}`);
    } else if (rest.includes("--help")) console.log(usage(name, command));
    else await command.run(app, ...parse(name, command, rest));
  } catch (error) {
    console.error(explanation(error) ?? error);
    process.exit(error instanceof UsageError ? 2 : 1);
  }
  process.exit(0);
}

function parse(name: string, command: Command, args: string[]): [string[], Options] {
  const expected = command.arguments ?? [];
  const options = mapValues(
    command.options ?? {},
    ({ value }) => ({ type: value ? "string" as const : "boolean" as const }),
  );
  try {
    const { positionals, values } = parseArgs({ args, options, allowPositionals: true });
    const least = expected.filter((each) => !each.startsWith("[")).length;
    const most = expected.at(-1)?.includes("...") ? Infinity : expected.length;
    const fits = positionals.length >= least && positionals.length <= most;
    if (!fits) throw new Error(`"${name}" takes ${expected.join(" ") || "no arguments"}.`);
    return [positionals, values];
  } catch (error) {
    throw new UsageError(`${messageOf(error)}\n\n${usage(name, command)}`);
  }
}

function explanation(error: unknown): string | undefined {
  if (error instanceof UserError) return fullText(error);
  if (error instanceof ConnectionError) return `The database cannot be reached: ${withMend(error)}`;
  if (error instanceof Error && error.name === "AddrInUse") {
    return "The port is in use. Set PORT to another.";
  }
  const isExpected = error instanceof SetupError || error instanceof Refusal ||
    error instanceof UsageError;
  return isExpected ? error.message : undefined;
}

function columns(rows: [string, string][]): string {
  const width = Math.max(0, ...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `\n  ${left.padEnd(width)}  ${right}`).join("");
}

function synopsis(name: string, command: Command): string {
  return [name, ...command.arguments ?? []].join(" ");
}

function overview(commands: Record<string, Command>): string {
  const rows = Object.entries(commands)
    .map(([name, command]): [string, string] => [synopsis(name, command), command.summary]);
  return `Commands:${columns(rows)}\n\nAdd --help to one for its options.`;
}

function usage(name: string, command: Command): string {
  const rows = Object.entries(command.options ?? {})
    .map(([option, { help, value = "" }]): [string, string] => [`--${option} ${value}`, help]);
  return `${synopsis(name, command)}: ${command.summary}.${columns(rows)}`;
}
