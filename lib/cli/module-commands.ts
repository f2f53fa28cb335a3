import type { Call } from "../call/call.ts";
import type { Module } from "../declarations/module.ts";
import { inDependencyOrder } from "../registry/registry.ts";
import { groupBy } from "../values/collections.ts";
import { UserError } from "../values/errors.ts";
import { runAsSystem } from "./acting.ts";
import type { Command } from "./command.ts";
import { withExistingDatabase } from "./database.ts";

/** The commands that an app's modules offer. */
export function commandsOf(modules: readonly Module[]): Record<string, Command> {
  const offered = inDependencyOrder(modules).flatMap(({ commands = {} }) =>
    Object.entries(commands)
  );
  return Object.fromEntries([...groupBy(offered, ([name]) => name)].map(([name, alike]) => [name, {
    summary: alike.map(([, { summary }]) => summary).join(". "),
    async run(app) {
      const answers = await withExistingDatabase(
        app,
        () => runAsSystem(app, (call) => runAll(call, name)),
      );
      for (const answer of answers) if (answer) console.log(answer);
    },
  }]));
}

async function runAll(call: Call, name: string): Promise<(string | void)[]> {
  const answers = [];
  for (const { commands = {} } of call.registry.modules) {
    if (Object.hasOwn(commands, name)) answers.push(await commands[name].run(call.trusted.env));
  }
  if (!answers.length) throw new UserError(`No module that has the command "${name}" is active.`);
  return answers;
}
