// The link that the web client's Export dialog offers.
import type { Call } from "../call/call.ts";
import { speaking } from "../call/wording.ts";
import type { Job } from "../engine/job.ts";
import { type Encoder, encoderOf } from "../exchange/csv/encode.ts";
import { csvLines } from "../exchange/csv/write.ts";
import { usualPaths } from "../exchange/export-all.ts";
import { delimiterOf, flagOf } from "../exchange/file/options.ts";
import { wallTimeOf } from "../exchange/spelling/times.ts";
import { inLanguage } from "../exchange/translations.ts";
import type { Registry } from "../registry/registry.ts";
import { headingOf } from "../exchange/paths.ts";
import { exportRecords } from "../exchange/export.ts";
import { bounded, searchIds } from "../orm/read/search.ts";
import { Decimal } from "../values/decimal.ts";
import { InputError, locating } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { formatDate, formatNumber } from "../values/formatting.ts";
import type { Language } from "../values/language.ts";
import { Temporal } from "../values/temporal.ts";
import { phrasebook } from "../values/words.ts";
import { decodeWire } from "../wire/json.ts";
import { procedureOf } from "./operation.ts";
import { withPreferences } from "./preferences.ts";

interface Exported {
  readonly bytes: Uint8Array;
  readonly charset: string;
}

interface Link {
  readonly domain: unknown[];
  /** Where `d` lists records. */
  readonly ids?: number[];
  readonly paths: string[];
  readonly order?: unknown[];
  readonly size?: number;
  readonly page: number;
  readonly context: Record<string, unknown>;
  readonly language?: string;
  readonly delimiter: string;
  readonly quote: string;
  readonly encoder: Encoder;
  readonly hasHeader: boolean;
  readonly isLocal: boolean;
}

/** Runs with the caller's preferences as its context, under those of the link. */
export function exportUrl(registry: Registry, name: string, query: URLSearchParams): Job<Exported> {
  const { mode } = procedureOf(registry, "model", name, "export_data_domain");
  const link = linkOf(query);
  return {
    mode,
    async run(bare) {
      const call = inLanguage(await withPreferences(bare, link.context), link.language);
      return await speaking(call, call.context.language, () => fileOf(call, name, link));
    },
  };
}

function linkOf(query: URLSearchParams): Link {
  const parameter = <T>(name: string, parse: (text: string) => T): T | undefined => {
    const text = query.get(name);
    return text ? locating(() => `Parameter ${name}`, () => parse(expect.text(text))) : undefined;
  };
  const count = (text: string): number => expect.count(/^\d+$/.test(text) ? Number(text) : text);
  const domain = parameter("d", (text) => expect.list(expect.anything)(decodeWire(text))) ?? [];
  const [delimiter, quote] = [parameter("dl", delimiterOf) ?? ",", parameter("qc", String) ?? '"'];
  // A row that starts with one of these would be a formula.
  if (!/^[^=+@\r\n-]{2}$/u.test(delimiter + quote) || delimiter === quote) {
    throw new InputError("dl and qc must be two different characters, and none of = + - @.");
  }
  const order = query.getAll("o").map((term) => {
    const [field, direction] = expect.text(term).split(/,(.*)/s);
    return [field, direction || null];
  });
  return {
    domain,
    ids: typeof domain[0] === "number" ? parameter("d", () => expect.ids(domain)) : undefined,
    paths: query.getAll("f").map(expect.text),
    order: order.length ? order : undefined,
    size: parameter("s", count),
    page: parameter("p", count) ?? 0,
    context: parameter("c", (text) => expect.dictionary(decodeWire(text))) ?? {},
    language: parameter("l", String),
    delimiter,
    quote,
    encoder: parameter("enc", encoderOf) ?? encoderOf("utf-8"),
    hasHeader: parameter("h", flagOf) ?? true,
    isLocal: parameter("loc", flagOf) ?? false,
  };
}

async function fileOf(call: Call, name: string, link: Link): Promise<Exported> {
  const { domain, order, size, page, delimiter, quote, hasHeader, encoder } = link;
  const { languages, settings: { timeZone } } = call.catalog;
  const model = call.registry.model(name);
  const paths = link.paths.length ? link.paths : usualPaths(call, model);
  const offset = expect.count(page * (size ?? 0));
  const ids = link.ids ??
    await bounded(size, (limit) => searchIds(call, model, { domain, order, offset, limit }));
  const rows = await exportRecords(call, model, ids, paths);
  const header = paths.map((path) => headingOf(model, path, languages.all));
  const { language } = phrasebook();
  const spell = (cell: unknown): string | undefined => {
    if (typeof cell === "boolean") return String(Number(cell));
    return link.isLocal ? localText(cell, language, timeZone) : plainText(cell);
  };
  const lines = [...csvLines(header, rows, { delimiter, quote, timeZone, spell })];
  return { ...encoder, bytes: encoder.encode(lines.slice(hasHeader ? 0 : 1).join("")) };
}

function plainText(cell: unknown): string | undefined {
  return typeof cell === "number" || cell instanceof Decimal ? String(cell) : undefined;
}

function localText(cell: unknown, language: Language, timeZone: string): string | undefined {
  if (cell instanceof Temporal.PlainDate) return formatDate(cell, language);
  if (cell instanceof Temporal.PlainDateTime) {
    const wall = wallTimeOf(cell, timeZone).slice(0, 19);
    return formatDate(Temporal.PlainDateTime.from(wall), language);
  }
  const plain = plainText(cell);
  return plain && formatNumber(new Decimal(plain), language, { grouping: false });
}
