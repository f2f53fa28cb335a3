import type { Command } from "./command.ts";
import { migrateAloud } from "./migration-commands.ts";

export const DEPLOY: Command = {
  summary: "Migrate, deploy to Supabase, and check that it answers",
  options: {
    "dry-run": { help: "Check and say what would be done, with no account and no change" },
    settings: { value: "FILE", help: "Take settings from this file of NAME=value lines too" },
    project: { value: "REF", help: "The project, unless DATABASE_URL or a link names it" },
    region: { value: "NAME", help: "Where tasks run: the database's region, or any" },
    url: { value: "URL", help: "The project's address, if it is not https://REF.supabase.co" },
    "no-schedule": { help: "Leave the queue to a worker, and remove the schedule" },
    wait: { value: "SECONDS", help: "How long the function may take to be healthy; 60" },
  },
  async run(app, _args, options) {
    const text = (name: string): string | undefined => options[name]?.toString();
    const { deploy } = await import("../deploy/deploy.ts");
    await deploy(app, migrateAloud, {
      isDryRun: options["dry-run"] === true,
      isScheduled: options["no-schedule"] !== true,
      settingsFile: text("settings"),
      project: text("project"),
      region: text("region"),
      url: text("url"),
      wait: text("wait"),
    });
  },
};
