import { readdir } from "node:fs/promises";
import type { Call } from "../../call/call.ts";
import { blaming } from "../../registry/mistake.ts";
import { storesUnicode } from "../../system/languages.ts";
import { InputError } from "../../values/errors.ts";
import { sha256 } from "../../values/text.ts";
import { readModuleFile } from "../data/files.ts";
import { caution } from "../journal/cautions.ts";
import type { Changes } from "../journal/changes.ts";
import type { State } from "../schema/storage.ts";
import { type Phrase, storePhrases, translateDeclared } from "./store.ts";

type Digests = State["catalogues"];

/** Brings the modules' catalogues into `ir.translation`. What an administrator has reworded stays. */
export async function loadCatalogues(
  call: Call,
  changes: Changes,
  former: Digests,
): Promise<Digests> {
  const { registry, catalog, transaction } = call;
  const digests: Record<string, string> = {};
  if (!await storesUnicode(call.env)) {
    caution(call, "The database is not in UTF-8, so the modules' translations are not loaded.");
    return digests;
  }
  for (const { name: module, locale } of registry.modules) {
    for (const code of locale ? await cataloguesIn(locale) : []) {
      if (!catalog.languages.has(code)) {
        const problem = `Module ${module} has a catalogue for "${code}", which is no language.`;
        caution(call, `${problem} Rename the file, or add the language and migrate again.`);
        continue;
      }
      await blaming(module, `locale/${code}.po`, async () => {
        const bytes = await readModuleFile(catalogueUrl(locale!, code), `${code}.po`);
        const key = `${module}/${code}`;
        if ((digests[key] = sha256(bytes).slice(0, 16)) === former[key]) return;
        await storePhrases(transaction, module, code, await phrasesIn(bytes));
        changes.note(`load the catalogue ${key}`);
      });
    }
  }
  for (const key of Object.keys(former).filter((key) => !digests[key])) {
    const [module, code] = key.split("/");
    await storePhrases(transaction, module, code, []);
    changes.note(`unload the catalogue ${key}`);
  }
  const fields = [...registry.models.values()].flatMap(({ translated }) => translated);
  if (changes.made.length) {
    await Promise.all(fields.map((field) => translateDeclared(transaction, field)));
  }
  return digests;
}

/** The codes of the catalogues in a module's folder, which need not exist before the first. */
export async function cataloguesIn(folder: URL): Promise<string[]> {
  const names = await readdir(folder).catch(({ code, message }) => {
    if (code === "ENOENT") return [];
    throw new InputError(`The locale ${folder} cannot be read as a folder (${code ?? message}).`);
  });
  // Editors and macOS leave hidden twins of a file.
  return names.flatMap((name) => /^([^.].*)\.po$/.exec(name)?.[1] ?? []).sort();
}

export function catalogueUrl(folder: URL, code: string): URL {
  return new URL(`${folder.href.replace(/\/$/, "")}/${encodeURIComponent(code)}.po`);
}

async function phrasesIn(bytes: Uint8Array): Promise<Phrase[]> {
  const { formsOf, readCatalogue } = await import("./po.ts");
  return readCatalogue(bytes).entries.filter(({ obsolete }) => !obsolete).map((entry) => ({
    context: entry.msgctxt,
    source: entry.msgid,
    sourcePlural: entry.msgid_plural,
    forms: formsOf(entry),
  }));
}
