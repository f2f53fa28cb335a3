import { type Catalogue, type Entry, flagsOf, keyOf } from "../migrate/locale/po.ts";
import { distinct, groupBy } from "../values/collections.ts";
import { pluralFormsOf } from "./plural-forms.ts";
import type { Text } from "./text.ts";

/** A catalogue with an entry for each text. No translation is lost: that of a text that is gone is obsolete. */
export function refreshed(former: Catalogue, texts: readonly Text[], code: string): Catalogue {
  const { count, header } = pluralFormsOf(code);
  const headers: Catalogue["headers"] = {
    "Language": code,
    ...header && { "Plural-Forms": header },
    ...former.headers,
  };
  const forms = Number(/nplurals\s*=\s*([1-6])/.exec(headers["Plural-Forms"] ?? "")?.[1] ?? count);
  const uses = groupBy(texts.filter(({ source }) => source.trim()), ({ source }) => source);
  const known = new Set(former.entries.map(keyOf));
  const added = [...uses.keys()].map((msgid): Entry => ({ msgid, msgstr: [] }))
    .filter((entry) => !known.has(keyOf(entry)));
  const entries = [...former.entries, ...added].flatMap((entry) => {
    if (uses.has(entry.msgid)) return fitted(entry, uses.get(entry.msgid)!, forms);
    const comments = { ...entry.comments, reference: undefined };
    return entry.msgstr.some(Boolean) ? { ...entry, comments, obsolete: true } : [];
  });
  return { ...former, headers, entries };
}

/** A translation that was made for another plural, or for none, needs a second look. */
function fitted(entry: Entry, uses: readonly Text[], forms: number): Entry {
  const plural = uses.find((use) => use.plural)?.plural;
  const isOutdated = plural !== entry.msgid_plural && entry.msgstr.some(Boolean);
  const isKept = plural === entry.msgid_plural && entry.msgstr.length > 0;
  return {
    ...entry,
    obsolete: false,
    msgid_plural: plural,
    msgstr: isKept
      ? entry.msgstr
      : Array.from({ length: plural ? forms : 1 }, (_, at) => entry.msgstr[at] ?? ""),
    comments: {
      ...entry.comments,
      reference: entry.msgctxt ? undefined : uses[0].place,
      flag: distinct([...isOutdated ? ["fuzzy"] : [], ...flagsOf(entry)]).join(", "),
    },
  };
}

/** Whether two catalogues have the same texts, however they are laid out. */
export function hasSameTexts(left: Catalogue, right: Catalogue): boolean {
  const spelled = ({ entries }: Catalogue): string =>
    entries.filter(({ obsolete }) => !obsolete)
      .map((entry) => JSON.stringify([keyOf(entry), entry.msgid_plural])).sort().join();
  return spelled(left) === spelled(right);
}
