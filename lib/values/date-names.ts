import { entryOf } from "./collections.ts";
import { type Language, localeOf, SOURCE_LANGUAGE } from "./language.ts";

/** Which words a date is written with. */
export interface Naming {
  readonly language: Language;
  /** Beside a day, some languages inflect the month. */
  readonly hasDay?: boolean;
}

type Width = "long" | "short";

const ENGLISH_NAMES = {
  month: "January February March April May June July August September October November December"
    .split(" "),
  weekday: "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" "),
};

const KNOWN = new Map<string, string[]>();

/** The months from January on, or the days from Monday on. */
export function namesOf(part: "month" | "weekday", width: Width, naming?: Naming): string[] {
  const locale = naming ? localeOf(naming.language) : SOURCE_LANGUAGE;
  return entryOf(KNOWN, [part, width, locale, naming?.hasDay].join(), () => {
    const english = ENGLISH_NAMES[part];
    if (locale === SOURCE_LANGUAGE) {
      return english.map((name) => width === "short" ? name.slice(0, 3) : name);
    }
    const options = { [part]: width, calendar: "gregory", timeZone: "UTC" };
    const alone = new Intl.DateTimeFormat(locale, options);
    const withDay = new Intl.DateTimeFormat(locale, { ...options, day: "numeric" });
    return english.map((_, at) => {
      // 2024 began on a Monday.
      const date = part === "month" ? Date.UTC(2024, at) : Date.UTC(2024, 0, at + 1);
      const name = withDay.formatToParts(date).find(({ type }) => type === part)?.value ?? "";
      return naming?.hasDay && /\p{L}/u.test(name) ? name : alone.format(date);
    });
  });
}
