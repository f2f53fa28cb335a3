/** The language of declarations and messages, and of a translated field's own column. */
export const SOURCE_LANGUAGE = "en";

/** How a language writes dates and numbers, under the names that Tryton's clients know. */
export interface Formats {
  readonly date: string;
  /** The sizes of the groups of digits, from the right. A last 0 repeats the one before it. */
  readonly grouping: readonly number[];
  readonly decimal_point: string;
  readonly thousands_sep: string;
  readonly mon_grouping: readonly number[];
  readonly mon_decimal_point: string;
  readonly mon_thousands_sep: string;
  readonly p_sign_posn: number;
  readonly n_sign_posn: number;
  readonly positive_sign: string;
  readonly negative_sign: string;
  readonly p_cs_precedes: boolean;
  readonly n_cs_precedes: boolean;
  readonly p_sep_by_space: boolean;
  readonly n_sep_by_space: boolean;
}

/** A record of `ir.lang`. */
export interface Language {
  readonly code: string;
  readonly name: string;
  readonly parent: string | null;
  readonly direction: string;
  readonly translatable: boolean;
  readonly formats: Formats;
}

/** Its dates are ISO, which no reader can take for another. */
export const ENGLISH: Language = {
  code: SOURCE_LANGUAGE,
  name: "English",
  parent: null,
  direction: "ltr",
  translatable: true,
  formats: {
    date: "%Y-%m-%d",
    grouping: [3, 3, 0],
    decimal_point: ".",
    thousands_sep: ",",
    mon_grouping: [3, 3, 0],
    mon_decimal_point: ".",
    mon_thousands_sep: ",",
    p_sign_posn: 1,
    n_sign_posn: 1,
    positive_sign: "",
    negative_sign: "-",
    p_cs_precedes: true,
    n_cs_precedes: true,
    p_sep_by_space: false,
    n_sep_by_space: false,
  },
};

/** The languages of a database. */
export class Languages {
  #byCode = new Map([[SOURCE_LANGUAGE, ENGLISH]]);

  constructor(languages: readonly Language[] = []) {
    this.add(languages);
  }

  add(languages: readonly Language[]): void {
    for (const language of languages) this.#byCode.set(language.code, language);
  }

  get all(): Language[] {
    return [...this.#byCode.values()];
  }

  has(code: string): boolean {
    return this.#byCode.has(code);
  }

  /** The languages to try for a code, from the nearest on, before the source. */
  chainOf(code: unknown): Language[] {
    const tried = new Set<string>();
    for (
      let next = code;
      typeof next === "string" && next !== SOURCE_LANGUAGE && next.length < 20 && !tried.has(next);
    ) {
      tried.add(next);
      next = this.#byCode.get(next)?.parent || next.replace(/[_-][^_-]*$/, "");
    }
    return [...tried].flatMap((each) => this.#byCode.get(each) ?? []);
  }

  nearest(code: unknown): Language {
    return this.chainOf(code)[0] ?? this.#byCode.get(SOURCE_LANGUAGE)!;
  }

  /** The code of the first of some wishes, such as `fr-CA`, that users may choose or that leads to one. */
  negotiate(wishes: readonly string[]): string | undefined {
    for (const wish of wishes) {
      const [base, region] = wish.split("-");
      const codes = [`${base.toLowerCase()}_${region?.toUpperCase()}`, base.toLowerCase()];
      const found = codes.find((code) => this.#byCode.get(code)?.translatable);
      if (found) return found;
    }
  }
}

/** The tag by which `Intl` knows a language. */
export function localeOf({ code }: Pick<Language, "code">): string {
  const [tag] = /^[a-z]{2,3}(_([A-Z]{2}|\d{3})$)?/.exec(code) ?? [SOURCE_LANGUAGE];
  return tag.replace("_", "-");
}

/** In the order of a catalogue's plural forms. */
const CATEGORIES = ["zero", "one", "two", "few", "many", "other"] as const;

/** Gives the way to tell which of a language's plural forms goes with a count. */
export function pluralRuleOf(language: Pick<Language, "code">): (count: number) => number {
  const rules = new Intl.PluralRules(localeOf(language));
  const { pluralCategories } = rules.resolvedOptions();
  const categories = CATEGORIES.filter((each) => pluralCategories.includes(each));
  return (count) => categories.indexOf(rules.select(count));
}
