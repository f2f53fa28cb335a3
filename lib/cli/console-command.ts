import { runAsSystem, userWith } from "./acting.ts";
import type { Command } from "./command.ts";
import { withExistingDatabase } from "./database.ts";

export const CONSOLE: Command = {
  summary: "Run JavaScript with env, line by line; nothing is kept until commit()",
  options: {
    user: { value: "LOGIN", help: "Act with this user's rights, not as admin with no checks" },
  },
  run: (app, _args, { user: login }) =>
    withExistingDatabase(app, async () => {
      const { runConsole } = await import("../console/console.ts");
      const littoral = await import("../mod.ts");
      const isChecked = typeof login === "string";
      const user = await runAsSystem(app, (call) => userWith(call, isChecked ? login : undefined));
      // PYSON's Date would hide JavaScript's.
      await runConsole(app, user, isChecked, { ...littoral, Date, littoral });
    }),
};
