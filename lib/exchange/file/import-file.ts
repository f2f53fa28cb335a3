import type { Call } from "../../call/call.ts";
import type { Model } from "../../registry/model.ts";
import { oneOf, unexpected } from "../../values/expect.ts";
import { phrasebook } from "../../values/words.ts";
import { decodeFile, type Guesser } from "../csv/decode.ts";
import { habitsOf } from "../import/dialects.ts";
import { dryRun, type Forecast } from "../import/dry-run.ts";
import { importTable } from "../import/import.ts";
import type { Dialect } from "../import/input-table.ts";
import type { Progress } from "../progress.ts";
import type { FileTable, SheetOptions } from "../sheet/to-table.ts";
import { DATE_ORDERS } from "../spelling/dates.ts";
import { delimiterOf, names, option, type Options } from "./options.ts";

/** A file to import, with its options. */
interface OpenFile {
  /** What the user must be told, if the encoding was guessed. */
  readonly notice?: string;
  tableOf(call: Call, model: Model): FileTable;
}

interface Format {
  readonly notice?: string;
  read(model: Model, options: SheetOptions): FileTable;
}

/** Checks the options, and knows CSV from a workbook by the bytes. */
export async function openFile(
  bytes: Uint8Array,
  options: Options,
  timeZone: string,
  guess?: Guesser,
): Promise<OpenFile> {
  const dialect = dialectOf(options, timeZone);
  const key = option(options, "key", names);
  const layout = {
    fields: option(options, "fields", names),
    ignore: option(options, "ignore", names),
    totals: option(options, "totals", oneOf("skip", "keep")),
  };
  const { notice, read } = await formatOf(bytes, options, guess);
  return {
    notice,
    tableOf(call, model) {
      const habits = options.language ? habitsOf(phrasebook().language) : undefined;
      const languages = call.catalog.languages.all;
      return { ...read(model, { ...layout, dialect: { ...dialect, habits }, languages }), key };
    },
  };
}

/** Imports a table, or with `dry-run` only says what would come of that. */
export async function importOrForecast(
  call: Call,
  model: Model,
  table: FileTable,
  options: Options,
  progress?: Progress,
): Promise<Forecast> {
  const caller = options["accept-warnings"] ? call.withContext({ _skip_warnings: true }) : call;
  if (options["dry-run"]) return await dryRun(caller, model, table, progress);
  const counts = await importTable(caller, model, table, progress);
  return { ...counts, errors: [], warnings: [], isCutShort: false };
}

async function formatOf(bytes: Uint8Array, options: Options, guess?: Guesser): Promise<Format> {
  const delimiter = option(options, "delimiter", delimiterOf);
  if ([0x50, 0x4b, 3, 4].every((byte, at) => bytes[at] === byte)) {
    const { readWorkbook } = await import("../workbook/read.ts");
    return { read: (model, layout) => readWorkbook(model, bytes, layout) };
  }
  const { text, notice } = await decodeFile(bytes, option(options, "encoding", String), guess);
  const { readTable } = await import("../csv/read.ts");
  return { notice, read: (model, layout) => readTable(model, text, { ...layout, delimiter }) };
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
