import { AsyncLocalStorage } from "node:async_hooks";
import type { Awaitable } from "../values/collections.ts";
import { SOURCE_LANGUAGE } from "../values/language.ts";
import { findPhrasebookWith, type Phrasebook, UNTRANSLATED } from "../values/words.ts";
import type { Call } from "./call.ts";
import { remember } from "./catalog-memory.ts";
import { loadPhrasebook } from "./phrasebook.ts";

const running = new AsyncLocalStorage<Phrasebook>();
findPhrasebookWith(() => running.getStore());

/** Runs `work` with labels and messages in a language. Its catalogue is loaded when it is first asked for. */
export async function speaking<T>(call: Call, code: unknown, work: () => Awaitable<T>): Promise<T> {
  const { languages, rewordsSource } = call.catalog;
  const codes = [
    ...languages.chainOf(code).map(({ code }) => code),
    ...rewordsSource ? [SOURCE_LANGUAGE] : [],
  ];
  const language = languages.nearest(code);
  const book = codes.length
    ? await remember(call, `phrasebook:${codes}`, () => loadPhrasebook(call, language, codes))
    : { ...UNTRANSLATED, language };
  return await running.run(book, work);
}
