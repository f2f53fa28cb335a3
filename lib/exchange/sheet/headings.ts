import type { Field, Model } from "../../registry/model.ts";
import { isLink } from "../paths.ts";

const LONGEST_HEADING = 300;

const SUFFIXES: [RegExp, string][] = [
  [/\s*(?:\.translated|\(string\)|\(model name\))$/i, ".translated"],
  [/\s*:\s*id$/i, ":id"],
];

/** The paths that a heading may mean, by fields' names or labels, however it is cased and spaced. */
export function pathsFor(model: Model, heading: string): string[] {
  const text = heading.trim();
  if (text.length > LONGEST_HEADING) return [];
  const whole = fieldsFor(model, text).map(({ name }) => name);
  if (whole.length) return whole;
  // A label may hold a slash itself, so each one is tried.
  const nested = [...text.matchAll(/[/.]/g)].flatMap(({ index }) =>
    fieldsFor(model, text.slice(0, index)).filter(isLink).flatMap(({ name, related }) => {
      const rest = text.slice(index + 1);
      return (related ? pathsFor(related, rest) : [rest]).map((path) => `${name}/${path}`);
    })
  );
  if (nested.length) return nested;
  return SUFFIXES.filter(([ending]) => ending.test(text)).flatMap(([ending, suffix]) =>
    fieldsFor(model, text.replace(ending, "")).map(({ name }) => name + suffix)
  );
}

function fieldsFor(model: Model, text: string): Field[] {
  const exact = model.fields.get(text);
  if (exact) return [exact];
  const [fields, wanted] = [[...model.fields.values()], folded(text)];
  const tests: ((field: Field) => boolean)[] = [
    ({ string }) => string === text,
    ({ name }) => folded(name) === wanted,
    ({ string }) => folded(string) === wanted,
  ];
  return tests.map((test) => fields.filter(test)).find((found) => found.length) ?? [];
}

function folded(text: string): string {
  return text.normalize().toLowerCase().replace(/[\s_\u200b-]+|[*:]$/g, "");
}
