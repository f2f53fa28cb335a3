import process from "node:process";
import type { Job } from "../engine/job.ts";
import { EXPORT_OPTIONS, IMPORT_OPTIONS, option, type Options } from "../exchange/file/options.ts";
import type { Forecast } from "../exchange/import/dry-run.ts";
import type { Progress } from "../exchange/progress.ts";
import { inLanguage } from "../exchange/translations.ts";
import type { Application } from "../host/application.ts";
import { locating, UserError, UserWarning } from "../values/errors.ts";
import { runAs } from "./acting.ts";
import type { Command } from "./command.ts";
import { withExistingDatabase } from "./database.ts";
import { readBytes, STANDARD, writeContent } from "./files.ts";
import { withProgressBar } from "./progress-bar.ts";

const USER = { value: "LOGIN", help: "Act with this user's rights, not with those of admin" };

/** Runs a job as the user of `--user`, under a bar that counts in `unit`. */
function runWithProgress<T>(
  app: Application,
  options: Options,
  unit: string,
  jobFor: (progress: Progress) => Job<T>,
): Promise<T> {
  const login = option(options, "user", String);
  const run = (progress: Progress): Promise<T> =>
    runAs(app, login, inChosenLanguage(jobFor(progress), option(options, "language", String)));
  return withExistingDatabase(app, () => withProgressBar(process.stderr, unit, run));
}

function inChosenLanguage<T>(job: Job<T>, language: string | undefined): Job<T> {
  if (language === undefined) return job;
  return {
    ...job,
    context: { ...job.context, language },
    run: (call) => job.run(locating(() => "--language", () => inLanguage(call, language))),
  };
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function unconfirmed(error: unknown): never {
  if (!(error instanceof UserWarning)) throw error;
  const advice = "Nothing was imported. To accept every warning, give --accept-warnings.";
  throw new UserError(error.message, `${error.description}\n${advice}`.trim());
}

function tellForecast({ created, updated, errors, warnings, isCutShort }: Forecast): void {
  for (const { message } of warnings) console.log(`Warning: ${message}`);
  for (const { message, description } of errors) console.log(`${message} ${description}`.trim());
  const sound = `${counted(created, "record")} would be created, and ${updated} updated.`;
  if (!errors.length) return console.log(`Nothing was changed. ${sound}`);
  throw new UserError(
    isCutShort
      ? `Nothing was changed. More rows are bad than these ${errors.length}.`
      : `Nothing was changed. Without the ${counted(errors.length, "bad row")}, ${sound}`,
  );
}

const importCommand: Command = {
  summary: "Create or update records from a CSV, .xlsx or .ods file, all or none",
  arguments: ["MODEL", "FILE"],
  options: { ...IMPORT_OPTIONS, user: USER },
  async run(app, [name, path], options) {
    const { importOrForecast, openFile } = await import("../exchange/file/import-file.ts");
    const file = await openFile(
      await readBytes(path),
      options,
      app.settings.timeZone,
      async (...given) => (await import("../exchange/csv/code-page.ts")).guessCodePage(...given),
    );
    if (file.notice) console.error(file.notice);
    const outcome = await runWithProgress(app, options, "rows", (progress) => ({
      mode: "write",
      async run(call) {
        const model = call.registry.model(name);
        const table = file.tableOf(call, model);
        const { skipped } = table;
        return { ...await importOrForecast(call, model, table, options, progress), skipped };
      },
    })).catch(unconfirmed);
    const { created, updated, skipped } = outcome;
    if (skipped) console.error(`Skipped ${counted(skipped, "line")} above the header.`);
    if (options["dry-run"]) return tellForecast(outcome);
    const share = updated ? `: ${created} created, ${updated} updated` : "";
    console.log(`Imported ${counted(created + updated, "record")}${share}.`);
  },
};

const exportCommand: Command = {
  summary: "Write records as CSV or .xlsx, to standard output unless a file is named",
  arguments: ["MODEL", "[FILE]"],
  options: { ...EXPORT_OPTIONS, user: USER },
  async run(app, [name, file = STANDARD], options) {
    const { planExport } = await import("../exchange/file/export-file.ts");
    const { exportAll } = await import("../exchange/export-all.ts");
    const format = options.format ?? (/\.xlsx$/i.test(file) ? "xlsx" : "csv");
    const plan = planExport({ ...options, format }, app.settings.timeZone);
    const { header, rows, count } = await runWithProgress(app, options, "records", (progress) => ({
      mode: "read",
      async run(call) {
        const model = call.registry.model(name);
        const paths = plan.pathsOf(call, model);
        const exported = await exportAll(call, model, plan.query, paths, progress);
        return { header: plan.headerOf(call, model, paths), ...exported };
      },
    }));
    await writeContent(file, await plan.write(header, rows));
    if (file !== STANDARD) console.log(`Exported ${counted(count, "record")} to ${file}.`);
  },
};

export const EXCHANGE_COMMANDS: Record<string, Command> = {
  import: importCommand,
  export: exportCommand,
};
