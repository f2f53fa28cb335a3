import process from "node:process";
import type { Job } from "../engine/job.ts";
import { decodeFile } from "../exchange/csv/decode.ts";
import { csvLines } from "../exchange/csv/write.ts";
import { exportAll, usualPaths } from "../exchange/export-all.ts";
import { habitsOf } from "../exchange/import/dialects.ts";
import { importTable } from "../exchange/import/import.ts";
import type { Dialect } from "../exchange/import/input-table.ts";
import type { Progress } from "../exchange/progress.ts";
import { clearHeadingOf } from "../exchange/sheet/headings.ts";
import { DATE_ORDERS } from "../exchange/spelling/dates.ts";
import { inLanguage } from "../exchange/translations.ts";
import type { Application } from "../host/application.ts";
import { locating, UserError, UserWarning } from "../values/errors.ts";
import { oneOf, unexpected } from "../values/expect.ts";
import { phrasebook } from "../values/words.ts";
import { decodeWire } from "../wire/json.ts";
import { runAs } from "./acting.ts";
import type { Command } from "./command.ts";
import { withDatabase } from "./database.ts";
import { readBytes, STANDARD, writeTexts } from "./files.ts";
import { withProgressBar } from "./progress-bar.ts";

type Options = Parameters<Command["run"]>[2];

const USER = { value: "LOGIN", help: "Act with this user's rights, not with those of admin" };

const LANGUAGE = {
  value: "CODE",
  help: "The language of headings, labels and translated fields, such as fr",
};

function option<T>(options: Options, name: string, parse: (text: string) => T): T | undefined {
  const given = options[name];
  return typeof given === "string" ? locating(() => `--${name}`, () => parse(given)) : undefined;
}

function names(text: string): string[] {
  return text.split(",").map((name) => name.trim());
}

function delimiterOf(text: string): string {
  if (text === "tab" || text === "\\t") return "\t";
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw unexpected('one character, or "tab"', text);
}

function dialectOf(options: Options, timeZone: string): Dialect {
  const decimal = option(options, "decimal", oneOf("point", "comma", ".", ","));
  const order = option(options, "date-order", (text) => oneOf(...DATE_ORDERS)(text.toLowerCase()));
  return {
    numberStyles: !decimal ? [".", ","] : decimal === "point" || decimal === "." ? ["."] : [","],
    dateOrders: order ? [order] : DATE_ORDERS,
    yearsFrom: option(options, "years-from", (text) => {
      if (!/^[1-8]\d{3}$/.test(text)) throw unexpected("a year such as 1950", text);
      return Number(text);
    }),
    timeZone,
  };
}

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
  return withDatabase(app, () => withProgressBar(process.stderr, unit, run));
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

const importCommand: Command = {
  summary: "Create or update records from a CSV file, all or none",
  arguments: ["MODEL", "FILE"],
  options: {
    fields: {
      value: "PATHS",
      help: "The columns of a file that has no header, with commas between",
    },
    ignore: { value: "COLUMNS", help: "Headings or numbers of columns to leave out" },
    "date-order": { value: "ORDER", help: "dmy, mdy or ymd: how to read 03/04/2020" },
    "years-from": { value: "YEAR", help: "The first of the hundred years that two digits mean" },
    decimal: { value: "MARK", help: "point or comma: how to read 1.234" },
    encoding: { value: "NAME", help: "Such as windows-1250, for a file that is not Unicode" },
    delimiter: { value: "CHARACTER", help: 'What divides the cells, or "tab"' },
    totals: { value: "CHOICE", help: 'skip or keep: what to do with a last row called "Total"' },
    "accept-warnings": { help: "Go on where a client would ask the user to confirm" },
    language: LANGUAGE,
    user: USER,
  },
  async run(app, [name, file], options) {
    const reading = {
      dialect: dialectOf(options, app.settings.timeZone),
      delimiter: option(options, "delimiter", delimiterOf),
      fields: option(options, "fields", names),
      ignore: option(options, "ignore", names),
      totals: option(options, "totals", oneOf("skip", "keep")),
    };
    const encoding = option(options, "encoding", String);
    const { text, notice } = await decodeFile(await readBytes(file), encoding);
    if (notice) console.error(notice);
    const { readTable } = await import("../exchange/csv/read.ts");
    const outcome = await runWithProgress(app, options, "rows", (progress) => ({
      mode: "write",
      context: { _skip_warnings: options["accept-warnings"] === true },
      async run(call) {
        const model = call.registry.model(name);
        const habits = options.language ? habitsOf(phrasebook().language) : undefined;
        const table = readTable(model, text, {
          ...reading,
          dialect: { ...reading.dialect, habits },
          languages: call.catalog.languages.all,
        });
        return { ...await importTable(call, model, table, progress), skipped: table.skipped };
      },
    })).catch(unconfirmed);
    const { created, updated, skipped } = outcome;
    if (skipped) console.error(`Skipped ${counted(skipped, "line")} above the header.`);
    const share = updated ? `: ${created} created, ${updated} updated` : "";
    console.log(`Imported ${counted(created + updated, "record")}${share}.`);
  },
};

const exportCommand: Command = {
  summary: "Write records as CSV, to standard output unless a file is named",
  arguments: ["MODEL", "[FILE]"],
  options: {
    fields: { value: "PATHS", help: "The columns, such as id,title,author/name" },
    domain: { value: "JSON", help: 'Which records, such as [["page_count", ">", 100]]' },
    order: { value: "JSON", help: 'Their order, such as [["title", "ASC"]]' },
    delimiter: {
      value: "CHARACTER",
      help: 'What divides the cells, or "tab". A comma, unless given',
    },
    bom: { help: "Start with a byte-order mark, by which Excel knows UTF-8" },
    language: LANGUAGE,
    user: USER,
  },
  async run(app, [name, file = STANDARD], options) {
    const fields = option(options, "fields", names);
    const delimiter = option(options, "delimiter", delimiterOf) ?? ",";
    const query = {
      domain: option(options, "domain", decodeWire) ?? [],
      order: option(options, "order", decodeWire),
    };
    const { header, rows, count } = await runWithProgress(app, options, "records", (progress) => ({
      mode: "read",
      async run(call) {
        const model = call.registry.model(name);
        const paths = fields ?? usualPaths(call, model);
        const exported = await exportAll(call, model, query, paths, progress);
        const header = options.language
          ? paths.map((path) => clearHeadingOf(model, path, call.catalog.languages.all))
          : paths;
        return { header, ...exported };
      },
    }));
    const { timeZone } = app.settings;
    await writeTexts(
      file,
      csvLines(header, rows, { delimiter, timeZone, bom: options.bom === true }),
    );
    if (file !== STANDARD) console.log(`Exported ${counted(count, "record")} to ${file}.`);
  },
};

export const EXCHANGE_COMMANDS: Record<string, Command> = {
  import: importCommand,
  export: exportCommand,
};
