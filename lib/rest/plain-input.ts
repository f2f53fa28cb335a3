import { KEY_TYPES } from "../fields/dict.ts";
import type { Call } from "../call/call.ts";
import { searchKeys } from "../orm/validate/dict-keys.ts";
import { about, type Field, type Model } from "../registry/model.ts";
import { fromBase64 } from "../values/bytes.ts";
import { type Dictionary, isDictionary, mapValues } from "../values/collections.ts";
import { LongBytes } from "../wire/long-bytes.ts";

/**
 * Decodes in place the texts that fields would not take as they are: base64, and the dates and
 * decimals in a dict. It finds the records in lines and in operations on lines, at any depth.
 * Whatever is malformed is left for the procedure to refuse.
 */
export async function decodePlain(call: Call, model: Model, values: unknown): Promise<void> {
  if (Array.isArray(values)) {
    for (const item of values) await decodePlain(call, model, item);
  }
  if (!isDictionary(values)) return;
  for (const [name, value] of Object.entries(values)) {
    const field = model.fields.get(name);
    if (field?.related) await decodePlain(call, field.related, value);
    else if (field?.schemaModel && isDictionary(value)) await decodeKeys(call, field, value);
    else if (field?.type.name === "binary" && typeof value === "string") {
      values[name] = about(field, () => fromBase64(value));
    }
  }
}

async function decodeKeys(call: Call, field: Field, dict: Dictionary): Promise<void> {
  const schema = call.registry.model(field.schemaModel);
  const keys = await call.once(
    `keys:${schema.name}`,
    () => searchKeys(call.system, schema, { domain: [] }),
  );
  for (const { name, type } of keys) {
    if (!["numeric", "date", "datetime"].includes(type) || typeof dict[name] !== "string") continue;
    const kind = KEY_TYPES[type];
    dict[name] = about(field, () => kind.type.parse(dict[name], kind));
  }
}

/** Says which of a body's long texts are files, so that those need not be spelled and read again. */
export function withTaggedFiles(model: Model | undefined, body: Dictionary): Dictionary {
  return mapValues(
    body,
    (base64, name) =>
      base64 instanceof LongBytes && model?.fields.get(name)?.type.name === "binary"
        ? { __class__: "bytes", base64 }
        : base64,
  );
}
