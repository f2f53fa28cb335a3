// Loaded on first use, with the zip and XML libraries.
import type { Call } from "../call/call.ts";
import { Meter } from "../expression/meter.ts";
import { Scope } from "../expression/scope.ts";
import type { Value } from "../expression/value.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import type { ActionDefinition } from "../view/actions.ts";
import type { Report } from "./execute.ts";
import { fileName } from "./file-name.ts";
import { commonNames, type Subject, subjectNames, withNameTests } from "./names.ts";
import { type Printable, RecordPool } from "./records.ts";
import { Speaker } from "./speaker.ts";
import { storedTemplate } from "./stored-template.ts";
import { pack } from "./template/archive.ts";
import { Renderer } from "./template/render.ts";
import { fill } from "./template/template.ts";

/** Renders a report whose action and records the caller may use. */
export async function print(
  call: Call,
  action: ActionDefinition,
  subject: Subject,
): Promise<Report> {
  try {
    return await printDocuments(call, action, subject);
  } catch (error) {
    if (error instanceof InputError) {
      error.message = msg('Report "{name}": {problem}', {
        name: action.name,
        problem: error.message,
      });
    }
    throw error;
  }
}

async function printDocuments(
  call: Call,
  action: ActionDefinition,
  subject: Subject,
): Promise<Report> {
  const { template, asPdf } = await storedTemplate(call, action);
  const { reportName, model, rows, data } = subject;
  const speaker = new Speaker(call, {
    module: call.catalog.nameOf(action.type, action.id)?.split(".")[0],
    context: `report:${reportName}`,
  });
  const pool = new RecordPool(call, speaker);
  const common = commonNames(call, pool, data);
  // Shared by all the documents, so that the limits hold for the call.
  const [meter, renderer] = [new Meter(), new Renderer((text) => speaker.translate(text))];
  const records = rows.map(({ id }) => pool.record(model!, id));
  const isSplit = action.single && rows.length > 1;
  let documents: Uint8Array[] = [];
  for (const some of isSplit ? rows.map((row) => [row]) : [rows]) {
    const names = { ...common, ...await subjectNames(call, pool, { ...subject, rows: some }) };
    documents.push(await fill(template, Scope.of(withNameTests(names), meter), renderer));
    speaker.reset();
  }
  const titles = [];
  for (const record of isSplit || rows.length === 1 ? records : []) {
    titles.push(await nameOf(call, record));
  }
  if (asPdf) {
    const { toPdf } = await import("./libre-office.ts");
    documents = await toPdf(documents, template.extension, call.catalog.settings.statementSeconds);
  }
  const extension = asPdf ? "pdf" : template.extension;
  if (!isSplit) return { extension, content: documents[0], name: fileName(action.name, titles[0]) };
  const paths = titles.map((title, at) => `${fileName(String(at + 1), title)}.${extension}`);
  const content = pack(new Map(paths.map((path, at) => [path, documents[at]])));
  return { extension: "zip", content, name: fileName(action.name) };
}

async function nameOf({ checks }: Call, record: Printable): Promise<Value | undefined> {
  const isHidden = checks?.canField(record.model.fields.get("rec_name")!, "read") === false;
  return isHidden ? "" : await record.attribute("rec_name");
}
