// Import and export load on first use, which keeps the first REST call short.
import { Buffer } from "node:buffer";
import type { Call } from "../call/call.ts";
import {
  EXPORT_OPTIONS,
  flagOf,
  IMPORT_OPTIONS,
  option,
  type Options,
  type OptionTable,
} from "../exchange/file/options.ts";
import { inLanguage } from "../exchange/translations.ts";
import { bounded, searchIds } from "../orm/read/search.ts";
import type { Model } from "../registry/model.ts";
import { mapValues, own } from "../values/collections.ts";
import { InputError, locating } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { type Asked, type Operation, procedureOf, type Reply } from "./operation.ts";

type Answer = (call: Call, model: Model, options: Options, asked: Asked) => Promise<Reply>;

/** An operation that is offered wherever RPC offers `method`, and takes a command's options. */
function likeCommand(method: string, known: OptionTable, answer: Answer): Operation {
  return (registry, asked) => {
    const { mode } = procedureOf(registry, "model", asked.name, method);
    const options = mapValues(asked.options ?? {}, (text, name) => {
      // Or a misspelt "dry-run" would import.
      const described = own(known, name);
      if (!described) {
        throw new InputError(msg("There is no parameter {name}.", { name: shown(name) }));
      }
      return described.value ? text : locating(() => `--${name}`, () => flagOf(text));
    });
    const language = option(options, "language", String);
    return {
      mode,
      context: language === undefined ? {} : { language },
      run: (call) => answer(inLanguage(call, language), registry.model(asked.name), options, asked),
    };
  };
}

async function takeFile(call: Call, model: Model, options: Options, asked: Asked): Promise<Reply> {
  call.checks?.requireImport(model);
  const { importOrForecast, openFile } = await import("../exchange/file/import-file.ts");
  checkLimit("import size", asked.upload!.length);
  const file = await openFile(asked.upload!, options, call.catalog.settings.timeZone);
  const table = file.tableOf(call, model);
  checkLimit("records per call", table.rows.length);
  checkLimit("changed records per call", table.rows.length);
  const outcome = await importOrForecast(call, model, table, options);
  const told = ({ message, description }: { message: string; description: string }): object => ({
    detail: message,
    ...description && { description },
  });
  const forecast = {
    errors: outcome.errors.map(told),
    warnings: outcome.warnings.map((warning) => ({ ...told(warning), warning: warning.key })),
    more: outcome.isCutShort,
  };
  const { created, updated } = outcome;
  const notice = file.notice ? { notice: file.notice } : {};
  const body = { created, updated, skipped: table.skipped, ...notice };
  return { status: 200, body: options["dry-run"] ? { ...body, ...forecast } : body };
}

async function giveFile(call: Call, model: Model, options: Options): Promise<Reply> {
  const { planExport } = await import("../exchange/file/export-file.ts");
  const { exportRecords } = await import("../exchange/export.ts");
  const plan = planExport(options, call.catalog.settings.timeZone);
  const paths = plan.pathsOf(call, model);
  const ids = await bounded(undefined, (limit) => searchIds(call, model, { ...plan.query, limit }));
  const rows = await exportRecords(call, model, ids, paths);
  const content = await plan.write(plan.headerOf(call, model, paths), rows);
  const bytes = content instanceof Uint8Array ? content : Buffer.from([...content].join(""));
  return { status: 200, file: { name: model.name, extension: plan.format, bytes } };
}

export const importFile: Operation = likeCommand("import_data", IMPORT_OPTIONS, takeFile);
export const exportFile: Operation = likeCommand("export_data_domain", EXPORT_OPTIONS, giveFile);
