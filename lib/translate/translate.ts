// Import this file only on demand, with its parsers.
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { Module } from "../declarations/module.ts";
import { readModuleFile } from "../migrate/data/files.ts";
import { cataloguesIn, catalogueUrl } from "../migrate/locale/load.ts";
import { type Catalogue, formsOf, readCatalogue, writeCatalogue } from "../migrate/locale/po.ts";
import { mistake } from "../registry/mistake.ts";
import { inDependencyOrder } from "../registry/registry.ts";
import { distinct } from "../values/collections.ts";
import { InputError, locating, messageOf, SetupError } from "../values/errors.ts";
import { SOURCE_LANGUAGE } from "../values/language.ts";
import { declaredTexts } from "./declared-texts.ts";
import { messagesIn } from "./messages.ts";
import { hasSameTexts, refreshed } from "./refresh.ts";
import { sourcesOf, staysEnglish } from "./sources.ts";
import type { Text } from "./text.ts";

/** One catalogue, as it should be. */
interface Refreshment {
  readonly path: string;
  /** Whether the file lacks a text of the module, or has one that is gone. */
  readonly isStale: boolean;
  readonly total: number;
  /** The texts that a user of its language would see in English. */
  readonly untranslated: readonly string[];
  save(): Promise<void>;
}

const CODE = /^[a-z]{2,3}(_[A-Z\d][A-Za-z\d]{1,3}){0,2}$/;

/** Works out a module's catalogues for some languages, or else those that it has. It writes nothing. */
export async function refreshCatalogues(
  app: readonly Module[],
  name: string,
  given: readonly string[],
): Promise<{ catalogues: Refreshment[]; built: readonly string[] }> {
  const modules = inDependencyOrder(app);
  const { module, locale } = translatable(modules, name);
  const stray = given.find((code) => !CODE.test(code));
  if (stray !== undefined) throw new SetupError(`"${stray}" is not a code such as fr or fr_CA.`);
  const codes = given.length ? distinct(given) : await cataloguesIn(locale);
  if (!codes.length) {
    throw new SetupError(`The module ${name} has no catalogue yet. Name a language, such as fr.`);
  }
  const declared = await declaredTexts(module, modules);
  const { texts, built } = messagesIn(await sourcesOf(module, modules));
  const catalogues = codes.map((code) => refreshment(locale, code, [...declared, ...texts]));
  return {
    catalogues: await Promise.all(catalogues),
    built: built.filter((place) => !staysEnglish(module, place)),
  };
}

function translatable(modules: readonly Module[], name: string): { module: Module; locale: URL } {
  const module = modules.find((each) => each.name === name);
  if (!module) {
    const names = modules.map((each) => each.name).join(", ");
    throw new SetupError(`There is no module "${name}". The app has: ${names}.`);
  }
  const { locale } = module;
  if (!locale) {
    throw mistake(name, "defineModule()", 'add `locale: new URL("./locale/", import.meta.url)`.');
  }
  const twin = modules.find((other) => other !== module && other.locale?.href === locale.href);
  if (twin) throw mistake(name, "locale", `${twin.name} has the same folder. Give each its own.`);
  return { module, locale };
}

async function refreshment(
  locale: URL,
  code: string,
  texts: readonly Text[],
): Promise<Refreshment> {
  const path = fileURLToPath(catalogueUrl(locale, code));
  const [bytes, former] = await open(locale, code);
  const fresh = refreshed(former, texts, code);
  const sources = fresh.entries.filter(({ obsolete, msgctxt }) => !obsolete && !msgctxt)
    .map(({ msgid }) => msgid);
  // A region's catalogue need only hold what differs from its language's.
  const [base] = code.split("_");
  const translated = new Set(
    [...fresh.entries, ...base === code ? [] : (await open(locale, base))[1].entries]
      .filter((entry) => !entry.msgctxt && formsOf(entry).length).map(({ msgid }) => msgid),
  );
  return {
    path,
    isStale: !bytes || !hasSameTexts(former, fresh),
    total: sources.length,
    untranslated: base === SOURCE_LANGUAGE ? [] : sources.filter((text) => !translated.has(text)),
    async save() {
      const written = writeCatalogue(fresh);
      if (bytes && Buffer.from(written).equals(bytes)) return;
      try {
        await mkdir(locale, { recursive: true });
        await writeFile(path, written);
      } catch (error) {
        throw new InputError(`${path} cannot be written: ${messageOf(error)}`);
      }
    },
  };
}

async function open(locale: URL, code: string): Promise<[Uint8Array | undefined, Catalogue]> {
  const url = catalogueUrl(locale, code);
  if (!existsSync(url)) return [undefined, { headers: {}, entries: [] }];
  const bytes = await readModuleFile(url, `${code}.po`);
  return [bytes, locating(() => fileURLToPath(url), () => readCatalogue(bytes))];
}
