// Paths such as `name:lang=fr`.
import type { Call } from "../call/call.ts";
import { readExisting } from "../orm/read/read.ts";
import type { Model } from "../registry/model.ts";
import { type Dictionary, distinct, groupBy } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { msg } from "../values/words.ts";
import { type Step, stepOf } from "./paths.ts";

/** The call in a language that a path or an option names. */
export function inLanguage(call: Call, code: string | undefined): Call {
  if (code === undefined) return call;
  if (call.catalog.languages.has(code)) return call.withContext({ language: code });
  throw new InputError(msg("There is no language {code}.", { code: shown(code) }));
}

/** Like `stepOf`, and the database must have the language that it names. */
export function knownStepOf(call: Call, model: Model, path: string): Step {
  const step = stepOf(model, path);
  inLanguage(call, step.language);
  return step;
}

/** Where a record has a step's value, once `addTranslations` has run. */
export function keyOf({ field, language }: Step): string {
  return language === undefined ? field.name : `${field.name}:lang=${language}`;
}

/** Gives records of one model the values of the steps that name a language, with a read for each. */
export async function addTranslations(
  call: Call,
  records: readonly Dictionary[],
  steps: readonly Step[],
): Promise<void> {
  const translated = steps.filter(({ language }) => language !== undefined);
  if (!translated.length || !records.length) return;
  const ids = distinct(records.map(({ id }) => id as number));
  const reads = [...groupBy(translated, ({ language }) => language)].map(async ([code, alike]) => {
    const names = alike.map(({ field }) => field.name);
    const found = await readExisting(inLanguage(call, code), alike[0].field.model, ids, names);
    for (const record of records) {
      const values = found.get(record.id as number);
      for (const step of alike) record[keyOf(step)] = values?.[step.field.name];
    }
  });
  await Promise.all(reads);
}
