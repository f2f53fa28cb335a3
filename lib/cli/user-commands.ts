import process from "node:process";
import { text } from "node:stream/consumers";
import { callMethod } from "../orm/write/methods.ts";
import { write } from "../orm/write/write.ts";
import { UserError } from "../values/errors.ts";
import { randomToken } from "../values/secrets.ts";
import { runAs, runAsSystem, userWith } from "./acting.ts";
import type { Command } from "./command.ts";
import { withExistingDatabase } from "./database.ts";

export const USER_COMMANDS: Record<string, Command> = {
  "reset-password": {
    summary: "Give a user a new password, and end their logins",
    arguments: ["LOGIN"],
    options: { stdin: { help: "Read the password from standard input instead of making one up" } },
    async run(app, [login], { stdin }) {
      const password = stdin ? (await text(process.stdin)).replace(/\r?\n$/, "") : randomToken(10);
      if (!password) throw new UserError("Standard input holds no password.");
      await withExistingDatabase(app, () =>
        runAsSystem(app, async (call) => {
          await write(call, call.registry.model("res.user"), [{
            rows: [await userWith(call, login)],
            values: { password },
          }]);
        }));
      console.log(
        stdin ? `The password of ${login} is changed.` : `The password of ${login} is ${password}`,
      );
    },
  },
  "api-key": {
    summary: "Issue an API key that acts as a user",
    arguments: ["LOGIN", "NAME"],
    options: { "read-only": { help: "Make a key that can change nothing" } },
    run: (app, [login, name], options) =>
      withExistingDatabase(app, async () => {
        const issue = { model: "res.user.api_key", name: "issue" };
        const issued = await runAs(app, login, {
          mode: "write",
          run: (call) => callMethod(call, issue, [], [name, options["read-only"] === true]),
        });
        console.log((issued as { key: string }).key);
      }),
  },
};
