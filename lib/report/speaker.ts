import type { Call } from "../call/call.ts";
import { speaking } from "../call/wording.ts";
import { Callable } from "../expression/callable.ts";
import { Custom, type Value } from "../expression/value.ts";
import type { Awaitable } from "../values/collections.ts";
import type { Language } from "../values/language.ts";
import { type Phrasebook, phrasebook, type Place } from "../values/words.ts";

interface Voice {
  /** None for the call's own. */
  readonly code?: string;
  readonly book: Phrasebook;
}

/** The language of a report: the call's, until a template switches. Refusals stay in the call's. */
export class Speaker {
  readonly #own: Voice = { book: phrasebook() };
  #voice = this.#own;

  /** The function of templates. */
  readonly setLang: Value = new Callable("set_lang", ["language?", async ([lang = null]) => {
    await this.#switchTo(await codeOf(lang));
    return null;
  }], undefined);

  /** `place` is that of the template's own texts. */
  constructor(private readonly call: Call, private readonly place?: Place) {}

  /** What tells apart the values that were read in each language. */
  get key(): string {
    return this.#voice.code ?? "";
  }

  get language(): Language {
    return this.#voice.book.language;
  }

  /** What a `lang` argument names. With None, the present language. */
  async languageOf(lang: Value = null): Promise<Language> {
    const code = await codeOf(lang);
    return code ? this.call.catalog.languages.nearest(code) : this.language;
  }

  translate(text: string): string | undefined {
    return this.#voice.book.find(text, this.place)?.[0];
  }

  /** Runs `work` with labels, messages and translated fields in the present language. */
  async within<T>(work: (call: Call) => Awaitable<T>): Promise<T> {
    const { code } = this.#voice;
    if (!code) return await work(this.call);
    const call = this.call.withContext({ language: code });
    return await speaking(call, code, () => work(call));
  }

  reset(): void {
    this.#voice = this.#own;
  }

  async #switchTo(wished: string | undefined): Promise<void> {
    const { call } = this;
    const code = wished && call.catalog.languages.nearest(wished).code;
    if (!code || code === call.context.language) return this.reset();
    this.#voice = { code, book: await speaking(call, code, phrasebook) };
  }
}

/** Of a record of `ir.lang`, or a code itself. Anything else counts as None. */
async function codeOf(lang: Value): Promise<string | undefined> {
  const isRecord = lang instanceof Custom && await lang.attribute("__name__") === "ir.lang";
  const code = isRecord ? await lang.attribute("code") : lang;
  return typeof code === "string" ? code : undefined;
}
