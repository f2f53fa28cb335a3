import type { Decimal } from "./decimal.ts";
import { formatDate, formatNumber } from "./formatting.ts";
import { ENGLISH, type Language } from "./language.ts";
import type { Temporal } from "./temporal.ts";

/** Where a text stands, for a catalogue that words it differently there. */
export interface Place {
  readonly module?: string;
  /** Such as `field:library.book,title`. */
  readonly context?: string;
}

/** The texts of one language. */
export interface Phrasebook {
  readonly language: Language;
  /** The singular of a text and its plurals, if it is translated. */
  find(source: string, place?: Place): readonly string[] | undefined;
  /** Which of a translation's forms goes with a count. */
  formOf(count: number): number;
}

export const UNTRANSLATED: Phrasebook = {
  language: ENGLISH,
  find: () => undefined,
  formOf: () => 0,
};

let current = (): Phrasebook | undefined => undefined;

/** Says how to find the running call's phrasebook. This file also runs in browsers, which have none. */
export function findPhrasebookWith(find: typeof current): void {
  current = find;
}

export function phrasebook(): Phrasebook {
  return current() ?? UNTRANSLATED;
}

/** A declared text in the language of the running call. */
export function worded(source: string, place?: Place): string {
  return source && (current()?.find(source, place)?.[0] ?? source);
}

type Placeholders<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | Placeholders<Rest>
  : never;

type Filler =
  | string
  | number
  | bigint
  | Decimal
  | Temporal.PlainDate
  | Temporal.PlainDateTime
  | null;

type Fillers<Text> = { readonly [Name in Placeholders<Text>]: Filler };

/** A message in the language of the running call, with its `{placeholders}` filled in. */
export function msg<const Text extends string>(
  text: Text,
  ...values: [Placeholders<Text>] extends [never] ? [] : [values: NoInfer<Fillers<Text>>]
): string {
  return filled(worded(text), values[0] ?? {});
}

/** The same, in the form that goes with `count`. */
export function plural<const One extends string, const Many extends string>(
  one: One,
  many: Many,
  values: NoInfer<Fillers<One | Many>> & { readonly count: number },
): string {
  const book = phrasebook();
  const forms = book.find(one) ?? [];
  // A translation with no plural was made for the singular alone.
  const form = forms[Math.min(book.formOf(values.count), Math.max(forms.length - 1, 1))];
  return filled(form ?? (values.count === 1 ? one : many), values);
}

function filled(text: string, values: Readonly<Record<string, Filler>>): string {
  return text.replace(
    /\{(\w+)\}/g,
    (whole, name) => Object.hasOwn(values, name) ? spelled(values[name]) : whole,
  );
}

// By their shapes, since errors stand below the classes of values.
function spelled(value: Filler): string {
  if (value === null || typeof value !== "object") return String(value ?? "");
  const { language } = phrasebook();
  return "scale" in value
    ? formatNumber(value, language, { grouping: false })
    : formatDate(value, language);
}

/** The placeholders of a text, ours and those of Tryton's messages and templates, in order. */
function placeholdersOf(text: string): string[] {
  return [...new Set(text.match(/\$?\{[^{}]+\}|%\(\w+\)[a-z]/g))].sort();
}

/** What is wrong with the placeholders of a translation's forms, if anything. */
export function placeholderProblem(
  source: string,
  sourcePlural: string | null | undefined,
  forms: readonly string[],
): string | undefined {
  const [ofOne, ofMany] = [source, sourcePlural || source].map(placeholdersOf);
  // A form may spell its count as a word.
  const needed = ofOne.filter((each) =>
    ofMany.includes(each) && !(sourcePlural && each === "{count}")
  );
  for (const found of forms.filter(Boolean).map(placeholdersOf)) {
    const stray = found.find((each) => !ofOne.includes(each) && !ofMany.includes(each));
    if (stray) {
      return msg("The translation has {placeholder}, which its source has not.", {
        placeholder: stray,
      });
    }
    const lost = needed.find((each) => !found.includes(each));
    if (lost) return msg("The translation lacks {placeholder}.", { placeholder: lost });
  }
}
