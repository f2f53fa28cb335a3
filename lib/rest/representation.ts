import type { Call } from "../call/call.ts";
import { read, visibleNames } from "../orm/read/read.ts";
import { type Field, fieldOf, isWritable, type Model } from "../registry/model.ts";
import { titleOf } from "../registry/titles.ts";
import { toBase64 } from "../values/bytes.ts";
import type { Dictionary } from "../values/collections.ts";
import { sameValue } from "../values/compare.ts";
import { AccessError, MissingError, Refusal } from "../values/errors.ts";
import { LongBytes } from "../wire/long-bytes.ts";
import type { Asked, Reply } from "./operation.ts";
import { plainRecord } from "../wire/plain-output.ts";

type Representation = Pick<Reply, "version"> & { readonly body: Dictionary };

/** The fields asked for, or else the name and the columns that the caller may see, but no bytes. */
export function namesToRead(call: Call, model: Model, { fields }: Pick<Asked, "fields">): string[] {
  if (fields.length) return [...fields];
  return visibleNames(call, model).filter((name) => {
    const { column, type } = fieldOf(model, name);
    return name === "rec_name" || column && !type.lazy && !type.secret;
  });
}

/** Takes a record that was read with its `_timestamp`. */
export function represent(record: Dictionary, { fields }: Pick<Asked, "fields">): Representation {
  const { _timestamp, ...values } = record;
  return {
    body: plainRecord(fields.includes("_timestamp") ? record : values),
    version: _timestamp as string ?? undefined,
  };
}

/** The record after a change. The `read` procedure would commit, and a key may still need saving. */
export async function readBack(
  call: Call,
  model: Model,
  asked: Pick<Asked, "id" | "fields">,
): Promise<Representation> {
  const names = [...namesToRead(call, model, asked), "_timestamp"];
  try {
    const [record] = await read(call, model, [asked.id], names);
    return represent(record, asked);
  } catch (error) {
    // A change may remove the record, or be allowed to somebody who cannot read the outcome.
    const isOutOfSight = error instanceof MissingError ||
      error instanceof AccessError && !asked.fields.length;
    if (!isOutOfSight) throw error;
    return { body: { id: asked.id } };
  }
}

/** A change that commits after this check makes the write fail to serialize, and check again. */
export async function requireVersion(call: Call, model: Model, asked: Asked): Promise<void> {
  if (!asked.versions) return;
  const [{ _timestamp }] = await read(call, model, [asked.id], ["_timestamp"]);
  if (asked.versions.includes(_timestamp as string)) return;
  throw new Refusal(
    412,
    `This record of "${titleOf(model)}" is no longer the version that you read.`,
  );
}

/** A write changes these by itself, so a PUT that is repeated sends them as they no longer are. */
function followsWrites(field: Field | undefined): boolean {
  if (!field || isWritable(field)) return false;
  return field.source === "computed" || field.name === "write_uid" || field.name === "write_date";
}

/** A body without what merely repeats the record's answer, and could not be written as it is. */
export async function withoutEchoes(
  call: Call,
  model: Model,
  { id, body: sent }: Asked,
): Promise<Dictionary> {
  const body = Object.fromEntries(
    Object.entries(sent).filter(([name]) => !followsWrites(model.fields.get(name))),
  );
  const echoes = Object.keys(body).filter((name) => {
    const field = model.fields.get(name);
    if (!field || call.checks?.canSee(field) === false) return false;
    const value = body[name];
    const isIds = field.type.link === "many" && Array.isArray(value) && value.length > 0 &&
      value.every(Number.isInteger);
    return isIds || !isWritable(field) || call.checks?.canField(field, "write") === false;
  });
  if (!echoes.length || call.checks?.can(model, "read") === false) return body;
  const present = plainRecord((await read(call, model, [id], echoes))[0]);
  const isEcho = (name: string): boolean =>
    echoes.includes(name) && sameValue(spelled(body[name]), spelled(present[name]));
  return Object.fromEntries(Object.entries(body).filter(([name]) => !isEcho(name)));
}

/** A large file may be bytes on one side, and stand for its base64 on the other. */
function spelled(value: unknown): unknown {
  if (value instanceof Uint8Array) return toBase64(value);
  return value instanceof LongBytes ? String(value) : value;
}
