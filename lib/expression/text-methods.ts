import { InputError } from "../values/errors.ts";
import type { Arguments, Definition } from "./callable.ts";
import { itemsOf } from "./containers.ts";
import type { Meter } from "./meter.ts";
import { joined, lengthOf, paddingFor, zeroFilled } from "./text.ts";
import { asInteger, asText, isList, truthOf, type Value } from "./value.ts";

/** A method that goes through its text once. */
function scanning(
  parameters: string,
  run: (text: string, args: Arguments, meter: Meter) => Value,
): Definition<string> {
  return [parameters, (args, meter, text) => {
    meter.characters(text.length);
    const result = run(text, args, meter);
    if (isList(result)) meter.items(result.length);
    return result;
  }];
}

function capitalized(text: string): string {
  return text.toLowerCase().replace(/^./su, (first) => first.toUpperCase());
}

function stripper(fromStart: boolean, fromEnd: boolean): Definition<string> {
  return scanning("chars?", (text, [chars = null], meter) => {
    const unwanted = chars === null ? undefined : new Set(itemsOf(asText(chars), meter));
    const stays = (character: string): boolean =>
      unwanted ? !unwanted.has(character) : /\S/.test(character);
    const all = [...text];
    if (!all.some(stays)) return "";
    const end = fromEnd ? all.findLastIndex(stays) + 1 : undefined;
    return all.slice(fromStart ? all.findIndex(stays) : 0, end).join("");
  });
}

function edgeTest(method: "startsWith" | "endsWith"): Definition<string> {
  return scanning(
    "edge",
    (text, [edge], meter) =>
      (isList(edge) ? edge : [edge]).some((each) => {
        meter.characters(asText(each).length + 1);
        return text[method](asText(each));
      }),
  );
}

function aligner(place: (text: string, padding: string) => string): Definition<string> {
  return scanning(
    "width fillchar?",
    (text, [width, fill = " "], meter) =>
      place(text, paddingFor(text, asInteger(width), asText(fill), meter)),
  );
}

/** The parts between the first `most` separators, and the rest. A negative `most` is no bound. */
function parts(text: string, separator: string, most: number): string[] {
  const all = separator ? text.split(separator) : ["", ...text, ""];
  if (most < 0 || all.length <= most) return all;
  return [...all.slice(0, most), all.slice(most).join(separator)];
}

function words(text: string, most: number): string[] {
  const all = [...text.matchAll(/\S+/g)];
  if (most < 0 || all.length <= most) return all.map(([word]) => word);
  return [...all.slice(0, most).map(([word]) => word), text.slice(all[most].index)];
}

export const TEXT_METHODS: Record<string, Definition<string>> = {
  upper: scanning("", (text) => text.toUpperCase()),
  lower: scanning("", (text) => text.toLowerCase()),
  capitalize: scanning("", capitalized),
  title: scanning("", (text) => text.replace(/\p{L}+/gu, capitalized)),
  strip: stripper(true, true),
  lstrip: stripper(true, false),
  rstrip: stripper(false, true),
  startswith: edgeTest("startsWith"),
  endswith: edgeTest("endsWith"),
  isdigit: scanning("", (text) => /^\p{Nd}+$/u.test(text)),
  ljust: aligner((text, padding) => text + padding),
  rjust: aligner((text, padding) => padding + text),
  zfill: scanning("width", (text, [width], meter) => zeroFilled(text, asInteger(width), meter)),
  count: scanning("sub", (text, [part]) => parts(text, asText(part), -1).length - 1),
  find: scanning("sub", (text, [part]) => {
    const at = text.indexOf(asText(part));
    return at < 0 ? at : lengthOf(text.slice(0, at));
  }),
  join: scanning(
    "items",
    (text, [items], meter) => joined(itemsOf(items, meter).map(asText), text, meter),
  ),
  replace: scanning(
    "old new count?",
    (text, [old, replacement, most = -1], meter) =>
      joined(parts(text, asText(old), asInteger(most)), asText(replacement), meter),
  ),
  split: scanning("sep? maxsplit?", (text, [separator = null, most = -1]) => {
    if (separator === null) return words(text, asInteger(most));
    if (!truthOf(separator)) throw new InputError("The separator cannot be empty.");
    return parts(text, asText(separator), asInteger(most));
  }),
  splitlines: scanning("", (text) => {
    const lines = text.split(/\r\n?|\n/);
    return lines.at(-1) ? lines : lines.slice(0, -1);
  }),
};
