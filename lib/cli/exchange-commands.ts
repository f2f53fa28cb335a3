import process from "node:process";
import { decodeFile } from "../exchange/csv/decode.ts";
import { csvLines } from "../exchange/csv/write.ts";
import { exportRecords } from "../exchange/export.ts";
import { importTable, type Progress, ROWS_AT_ONCE } from "../exchange/import.ts";
import { DATE_ORDERS, type Dialect } from "../exchange/table.ts";
import type { Call } from "../call/call.ts";
import { type Query, searchIds } from "../orm/read/search.ts";
import { isWritable, type Model } from "../registry/model.ts";
import { chunks } from "../values/collections.ts";
import { locating, UserError, UserWarning } from "../values/errors.ts";
import { oneOf, unexpected } from "../values/expect.ts";
import { decodeWire } from "../wire/json.ts";
import { runAs } from "./acting.ts";
import type { Command } from "./command.ts";
import { withDatabase } from "./database.ts";
import { readBytes, STANDARD, writeTexts } from "./files.ts";
import { withProgressBar } from "./progress-bar.ts";

type Options = Parameters<Command["run"]>[2];

const USER = { value: "LOGIN", help: "Act with this user's rights, not with those of admin" };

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
    const text = decodeFile(await readBytes(file), option(options, "encoding", String));
    const { readTable } = await import("../exchange/csv/read.ts");
    const { created, updated, skipped } = await withDatabase(
      app,
      () =>
        withProgressBar(
          process.stderr,
          "rows",
          (progress) =>
            runAs(app, option(options, "user", String), {
              mode: "write",
              context: { _skip_warnings: options["accept-warnings"] === true },
              async run(call) {
                const model = call.registry.model(name);
                const table = readTable(model, text, reading);
                return {
                  ...await importTable(call, model, table, progress),
                  skipped: table.skipped,
                };
              },
            }),
        ),
    ).catch(unconfirmed);
    if (skipped) console.error(`Skipped ${counted(skipped, "line")} above the header.`);
    const share = updated ? `: ${created} created, ${updated} updated` : "";
    console.log(`Imported ${counted(created + updated, "record")}${share}.`);
  },
};

/** What a new record can be made from again. Lines have a model, and so a file, of their own. */
function usualPaths(call: Call, model: Model): string[] {
  return [...model.fields.values()]
    .filter((field) => isWritable(field) && field.source !== "computed" && !field.type.secret)
    .filter((field) => field.type.name !== "one2many" && (field.column || !field.readonly))
    .filter((field) => call.checks?.canSee(field) ?? true)
    .map(({ name }) => name);
}

async function exportAll(
  call: Call,
  model: Model,
  query: Query,
  paths: string[],
  progress: Progress,
): Promise<{ paths: string[]; rows: unknown[][]; count: number }> {
  const ids = await searchIds(call, model, query);
  const parts = [];
  // Once even for no records, so that the paths are checked.
  for (const some of ids.length ? chunks(ids, ROWS_AT_ONCE) : [[]]) {
    parts.push(await exportRecords(call, model, some, paths));
    call.work.records.clear();
    progress(Math.min(parts.length * ROWS_AT_ONCE, ids.length), ids.length);
  }
  return { paths, rows: parts.flat(), count: ids.length };
}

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
    user: USER,
  },
  async run(app, [name, file = STANDARD], options) {
    const fields = option(options, "fields", names);
    const delimiter = option(options, "delimiter", delimiterOf) ?? ",";
    const query = {
      domain: option(options, "domain", decodeWire) ?? [],
      order: option(options, "order", decodeWire),
    };
    const { paths, rows, count } = await withDatabase(
      app,
      () =>
        withProgressBar(
          process.stderr,
          "records",
          (progress) =>
            runAs(app, option(options, "user", String), {
              mode: "read",
              run(call) {
                const model = call.registry.model(name);
                return exportAll(call, model, query, fields ?? usualPaths(call, model), progress);
              },
            }),
        ),
    );
    const { timeZone } = app.settings;
    await writeTexts(
      file,
      csvLines(paths, rows, { delimiter, timeZone, bom: options.bom === true }),
    );
    if (file !== STANDARD) console.log(`Exported ${counted(count, "record")} to ${file}.`);
  },
};

export const EXCHANGE_COMMANDS: Record<string, Command> = {
  import: importCommand,
  export: exportCommand,
};
