import process from "node:process";
import { keepDraining } from "../host/scheduler.ts";
import { interrupted, serve } from "../host/serve.ts";
import type { Command } from "./command.ts";
import { withDatabase } from "./database.ts";
import { migrateAloud } from "./migration-commands.ts";

export const SERVER_COMMANDS: Record<string, Command> = {
  start: {
    summary: "Migrate, then serve and run tasks",
    run(app) {
      // `dev` has the embedded database open, and stops this process by ending its input.
      const isUnderDev = process.env.LITTORAL_DEV === "1";
      const until = isUnderDev
        ? new Promise<void>((resolve) => process.stdin.on("end", resolve).resume())
        : undefined;
      return withDatabase(app, async () => {
        await migrateAloud(app);
        await serve(app, {
          host: "127.0.0.1",
          drains: true,
          until,
          onListen: (address) => console.log(`Littoral is at ${address}/`),
        });
      }, { isServer: !isUnderDev });
    },
  },
  worker: {
    summary: "Run tasks and scheduled actions until stopped",
    options: { queue: { value: "NAMES", help: "Only these queues, with commas between" } },
    run: (app, _args, { queue }) =>
      withDatabase(app, async () => {
        const stopping = interrupted().then(() => app.stopDraining());
        await app.engine.checkHealth();
        app.log({ working: queue ?? "all queues" });
        await keepDraining(app, stopping, { queues: queue ? String(queue).split(",") : undefined });
      }),
  },
};
