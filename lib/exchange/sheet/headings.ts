import { type Field, isLink, type Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import type { Language } from "../../values/language.ts";
import { hasLabels, headingOf, labelsHeading } from "../paths.ts";

const LONGEST_HEADING = 300;

const SUFFIXES: [RegExp, string][] = [
  [/\s*(?:\.translated|\(string\)|\(model name\))$/i, ".translated"],
  [/\s*:\s*id$/i, ":id"],
];

/** A path's heading in the call's language, if that leads back to it. Else the path itself. */
export function clearHeadingOf(model: Model, path: string, languages: readonly Language[]): string {
  const heading = headingOf(model, path, languages);
  return pathsFor(model, heading, languages).join() === path ? heading : path;
}

/**
 * The paths that a heading may mean, however it is cased and spaced: by fields' names, or by their
 * labels in the call's language or in English.
 */
export function pathsFor(model: Model, heading: string, languages: readonly Language[]): string[] {
  const text = heading.trim();
  if (text.length > LONGEST_HEADING) return [];
  const whole = fieldsFor(model, text).map(({ name }) => name);
  if (whole.length) return whole;
  // A label may hold a slash itself, so each one is tried.
  const nested = [...text.matchAll(/[/.]/g)].flatMap(({ index }) =>
    fieldsFor(model, text.slice(0, index)).filter(isLink).flatMap(({ name, related }) => {
      const rest = text.slice(index + 1);
      return (related ? pathsFor(related, rest, languages) : [rest]).map((path) =>
        `${name}/${path}`
      );
    })
  );
  if (nested.length) return nested;
  const suffixed = SUFFIXES.filter(([ending]) => ending.test(text)).flatMap(([ending, suffix]) =>
    fieldsFor(model, text.replace(ending, "")).map(({ name }) => name + suffix)
  );
  return suffixed.length
    ? suffixed
    : [...labelPaths(model, text), ...languagePaths(model, text, languages)];
}

function labelPaths({ fields }: Model, text: string): string[] {
  return [...fields.values()]
    .filter((field) => hasLabels(field) && folded(labelsHeading(field)) === folded(text))
    .map(({ name }) => `${name}.translated`);
}

/** `name:lang=fr`, `Name (Français)` or `Name (fr)`. */
function languagePaths(model: Model, text: string, languages: readonly Language[]): string[] {
  // The label, and the language's name, may hold brackets themselves.
  const splits = [...text.matchAll(/:lang=(?=([\w-]+)$)|\((?=(.+)\)$)/g)];
  return splits.flatMap(({ index, 1: code, 2: called = "" }) => {
    const named = languages.filter(({ code, name }) =>
      [code, name].map(folded).includes(folded(called))
    );
    const codes = code ? [code] : named.map(({ code }) => code);
    return fieldsFor(model, text.slice(0, index).trim()).filter(({ translate }) =>
      code || translate
    )
      .flatMap(({ name }) => codes.map((code) => `${name}:lang=${code}`));
  });
}

function fieldsFor(model: Model, text: string): Field[] {
  const exact = model.fields.get(text);
  if (exact) return [exact];
  const [fields, wanted] = [[...model.fields.values()], folded(text)];
  const tests: ((field: Field) => boolean)[] = [
    (field) => titleOf(field) === text,
    ({ string }) => string === text,
    ({ name }) => folded(name) === wanted,
    (field) => folded(titleOf(field)) === wanted,
    ({ string }) => folded(string) === wanted,
  ];
  return tests.map((test) => fields.filter(test)).find((found) => found.length) ?? [];
}

function folded(text: string): string {
  return text.normalize().toLowerCase().replaceAll("’", "'").replace(/[\s_\u200b-]+|[*:]$/g, "");
}
