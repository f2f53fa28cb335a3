import type { Dictionary } from "../values/collections.ts";
import type { Definition } from "./connection.ts";
import { isList, type Sheet } from "./sheet.ts";

/** Creates or writes a sheet's record, with its lines, in one call. */
export async function save(sheet: Sheet): Promise<void> {
  const _timestamp: Dictionary = {};
  const values = savedValues(sheet, _timestamp);
  if (sheet.isNew) [sheet.id] = await sheet.call<number[]>("create", [values]);
  else if (Object.keys(values).length) {
    await sheet.connection.withContext({ _timestamp })
      .call(`model.${sheet.model}.write`, [sheet.id], values);
  }
  await sheet.reload();
}

function savedValues(sheet: Sheet, timestamps: Dictionary): Dictionary {
  if (sheet.timestamp) timestamps[`${sheet.model},${sheet.id}`] = sheet.timestamp;
  const fields = [...sheet.changed].map((name) => sheet.fields[name])
    .filter((field) => isSaved(field) && field.name !== sheet.parent?.field.relation_field);
  return Object.fromEntries(fields.map((field) => [
    field.name,
    isList(field) ? operations(sheet, field, timestamps) : sheet.values.get(field.name),
  ]));
}

/** As in the web client, what on_change does to the lines of a read-only one2many is saved too. */
function isSaved({ readonly, type, relation_field }: Definition): boolean {
  return !readonly || type === "one2many" && Boolean(relation_field);
}

function operations(sheet: Sheet, { name }: Definition, timestamps: Dictionary): unknown[] {
  const lines = sheet.lines(name);
  const saved = lines.filter((line) => !line.isNew);
  const had = new Set(sheet.storedLines.get(name));
  const has = new Set(saved.map(({ id }) => id));
  const gone = [...had].filter((id) => !has.has(id));
  const isDeleted = (id: number): boolean => sheet.deletedLines.has(`${name},${id}`);
  const steps: [string, unknown[], ...unknown[]][] = [
    ["delete", gone.filter(isDeleted)],
    ["remove", gone.filter((id) => !isDeleted(id))],
    ["add", [...has].filter((id) => !had.has(id))],
    ["create", lines.filter((line) => line.isNew).map((line) => savedValues(line, timestamps))],
  ];
  for (const line of saved.filter(({ changed }) => changed.size)) {
    steps.push(["write", [line.id], savedValues(line, timestamps)]);
  }
  return steps.filter(([, targets]) => targets.length);
}
