// Loaded on first use, with the zip and XML libraries.
import type { Call } from "../call/call.ts";
import type { Catalog } from "../call/catalog.ts";
import { CatalogMemory } from "../call/catalog-memory.ts";
import { Meter } from "../expression/meter.ts";
import { Scope } from "../expression/scope.ts";
import type { Value } from "../expression/value.ts";
import { read } from "../orm/read/read.ts";
import type { Row } from "../orm/rows/row.ts";
import { entryOf } from "../values/collections.ts";
import { InputError, UserError } from "../values/errors.ts";
import { Lru } from "../values/lru.ts";
import type { ActionDefinition } from "../view/actions.ts";
import { type Files, pack } from "./archive.ts";
import type { Report } from "./execute.ts";
import { commonNames, type Subject, subjectNames } from "./names.ts";
import { type Printable, RecordPool } from "./records.ts";
import { Renderer } from "./render.ts";
import { fill, openTemplate, type Template } from "./template.ts";

const KEPT_TEMPLATES = 16;
const LARGEST_KEPT = 1024 * 1024;
const LONGEST_NAME = 100;

// Apart from the catalog's own memory, whose many places are meant for small things.
const TEMPLATES = new WeakMap<Catalog, Lru<number, Template>>();

async function templateOf(call: Call, { id, name }: ActionDefinition): Promise<Template> {
  const kept = call.work.of(CatalogMemory).isBypassed
    ? undefined
    : entryOf(TEMPLATES, call.catalog, () => new Lru(KEPT_TEMPLATES));
  const known = kept?.get(id);
  if (known) return known;
  const actions = call.registry.model("ir.action.report");
  const [{ report_content: content }] = await read(call.system, actions, [id], ["report_content"]);
  if (!(content instanceof Uint8Array)) {
    throw new UserError(`The report "${name}" has no template.`, "Upload one in its action.");
  }
  const template = openTemplate(content);
  if (template.size <= LARGEST_KEPT) kept?.set(id, template);
  return template;
}

/** Renders a report whose action and records the caller may use. */
export async function print(
  call: Call,
  action: ActionDefinition,
  subject: Subject,
): Promise<Report> {
  try {
    return await printWith(call, action, await templateOf(call, action), subject);
  } catch (error) {
    if (error instanceof InputError) error.message = `Report "${action.name}": ${error.message}`;
    throw error;
  }
}

async function printWith(
  call: Call,
  action: ActionDefinition,
  template: Template,
  subject: Subject,
): Promise<Report> {
  const pool = new RecordPool(call);
  const [common, meter] = [commonNames(call, pool, subject.data), new Meter()];
  const renderer = new Renderer();
  const documentOf = async (rows: readonly Row[]): Promise<Uint8Array> => {
    const names = { ...common, ...await subjectNames(call, pool, { ...subject, rows }) };
    return await fill(template, Scope.of(names, meter), renderer);
  };
  const { model, rows } = subject;
  const records = rows.map(({ id }) => pool.record(model!, id));
  const { extension } = template;
  if (!action.single || rows.length < 2) {
    const suffix = rows.length === 1 ? await nameOf(call, records[0]) : "";
    return { extension, content: await documentOf(rows), name: fileName(action.name, suffix) };
  }
  const files: Files = new Map();
  for (const [at, row] of rows.entries()) {
    const name = fileName(String(at + 1), await nameOf(call, records[at]));
    files.set(`${name}.${extension}`, await documentOf([row]));
  }
  return { extension: "zip", content: pack(files), name: fileName(action.name) };
}

async function nameOf({ checks }: Call, record: Printable): Promise<Value | undefined> {
  const isHidden = checks?.canField(record.model.fields.get("rec_name")!, "read") === false;
  return isHidden ? "" : await record.attribute("rec_name");
}

/** Without the characters that some file system or header refuses. */
function fileName(...parts: (Value | undefined)[]): string {
  const words = parts.filter(Boolean).join("-").replace(/[\p{C}\s"*/:<>?\\|]+/gu, " ");
  return [...words].slice(0, LONGEST_NAME).join("").trim() || "Report";
}
