import type { Env } from "../typing/env.ts";
import type { ModelName } from "../typing/models.ts";
import type { Row } from "../typing/rows.ts";
import type { Awaitable, Dictionary } from "../values/collections.ts";
import type { Decimal } from "../values/decimal.ts";
import type { Identity } from "../values/identity.ts";
import type { Temporal } from "../values/temporal.ts";
import type { Handler } from "./behaviour.ts";
import { type Data, ModuleFile } from "./data.ts";
import { action, type ActionOptions } from "./screens.ts";

/** A report's action. */
export interface ReportOptions extends ActionOptions {
  /** The name that clients and `StateReport` call it by. The model's, unless given. */
  readonly reportName?: string;
  /** An ODT, ODS or HTML file: `new URL("./book.odt", import.meta.url)`. Migration reads it. A report that `pdfLayout` draws has none. */
  readonly template?: URL;
  /** Whether each record gets a document of its own. Several then come in a zip file. */
  readonly single?: boolean;
  /** Turns an ODT or ODS into PDF. The server needs LibreOffice. */
  readonly extension?: "pdf";
}

/** An action that prints records. It is in the print menu of its model, or of those it is `on`. */
export function reportAction(model: ModelName, id: string, options: ReportOptions): Data {
  const { reportName = model, template, single, extension, on = [model] } = options;
  return action("ir.action.report", id, "form_print", { ...options, on }, {
    model,
    report_name: reportName,
    report: template && new ModuleFile(template),
    single,
    ...extension && { extension },
  });
}

/** What a module may hand to a template. A function gets the template's values, but no records. */
export type ReportValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Decimal
  | Temporal.PlainDate
  | Temporal.PlainDateTime
  | Temporal.PlainTime
  | Temporal.Duration
  | Identity<string, number | null>
  | readonly ReportValue[]
  | { readonly [key: string]: ReportValue }
  | ((...values: never[]) => Awaitable<ReportValue>);

/** What `extendReport` gives, as the registry sees it. */
export interface ReportExtension {
  readonly model: string;
  readonly reportName: string;
  readonly add: Handler<Dictionary>;
  /** Draws one record as a PDF, where the report has no template. */
  readonly draw?: (id: number, env: Env) => Promise<Uint8Array>;
}

/** Adds names to the template of a report on `model`. List it in the module's `reports`. */
export function extendReport<N extends ModelName>(
  model: N,
  reportName: string,
  add: (rows: Row<N>[], env: Env, data: Dictionary) => Awaitable<Record<string, ReportValue>>,
): ReportExtension {
  return { model, reportName, add: add as Handler<Dictionary> };
}
