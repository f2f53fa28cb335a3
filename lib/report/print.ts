// Loaded on first use, with the zip and XML libraries.
import type { Call } from "../call/call.ts";
import { Meter } from "../expression/meter.ts";
import { Scope } from "../expression/scope.ts";
import type { Value } from "../expression/value.ts";
import type { Row } from "../orm/rows/row.ts";
import { InputError } from "../values/errors.ts";
import type { ActionDefinition } from "../view/actions.ts";
import type { Report } from "./execute.ts";
import { commonNames, type Subject, subjectNames } from "./names.ts";
import { type Printable, RecordPool } from "./records.ts";
import { storedTemplate } from "./stored-template.ts";
import { type Files, pack } from "./template/archive.ts";
import { Renderer } from "./template/render.ts";
import { fill } from "./template/template.ts";

const LONGEST_NAME = 100;

/** Renders a report whose action and records the caller may use. */
export async function print(
  call: Call,
  action: ActionDefinition,
  subject: Subject,
): Promise<Report> {
  try {
    return await printDocuments(call, action, subject);
  } catch (error) {
    if (error instanceof InputError) error.message = `Report "${action.name}": ${error.message}`;
    throw error;
  }
}

async function printDocuments(
  call: Call,
  action: ActionDefinition,
  subject: Subject,
): Promise<Report> {
  const template = await storedTemplate(call, action);
  const pool = new RecordPool(call);
  const common = commonNames(call, pool, subject.data);
  // Shared by all the documents, so that the limits hold for the call.
  const [meter, renderer] = [new Meter(), new Renderer()];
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
