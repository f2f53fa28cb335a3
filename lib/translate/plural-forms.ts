// Calls choose a form by `Intl`. Editors such as Poedit need the same rule as a header.
import { distinct } from "../values/collections.ts";
import { pluralRuleOf } from "../values/language.ts";

const FEW = "n%10>=2 && n%10<=4 && (n%100<12 || n%100>14)";

/** Each rule, under one of the languages that have it, with its forms in the order of `Intl`. */
const RULES = {
  en: "n != 1",
  fr: "n > 1",
  zh: "0",
  ru: `n%10==1 && n%100!=11 ? 0 : ${FEW} ? 1 : 2`,
  pl: `n==1 ? 0 : ${FEW} ? 1 : 2`,
  cs: "n==1 ? 0 : n>=2 && n<=4 ? 1 : 2",
  lt: "n%100>=11 && n%100<=19 || n%10==0 ? 2 : n%10==1 ? 0 : 1",
  lv: "n%100>=11 && n%100<=19 || n%10==0 ? 0 : n%10==1 ? 1 : 2",
  ro: "n==1 ? 0 : n==0 || n%100>=1 && n%100<=19 ? 1 : 2",
  sl: "n%100==1 ? 0 : n%100==2 ? 1 : n%100==3 || n%100==4 ? 2 : 3",
  he: "n==1 ? 0 : n==2 ? 1 : 2",
  ar: "n<=2 ? n : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5",
};

/** The form of each small count, among those that whole numbers have. */
function patternOf(code: string): number[] {
  const forms = [...Array(200).keys()].map(pluralRuleOf({ code }));
  const used = distinct(forms).sort();
  return forms.map((form) => used.indexOf(form));
}

/** How many forms a language has for whole numbers, and its header, if its rule is known. */
export function pluralFormsOf(code: string): { count: number; header?: string } {
  const pattern = patternOf(code);
  const count = new Set(pattern).size;
  const rule = Object.entries(RULES).find(([like]) => patternOf(like).join() === pattern.join());
  return { count, header: rule && `nplurals=${count}; plural=(${rule[1]});` };
}
