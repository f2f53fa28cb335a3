// Texts that an expression asks for: a module's `ir.message`, or the template's own.
import type { Call } from "../call/call.ts";
import { functions } from "../expression/callable.ts";
import { interpolate } from "../expression/interpolate.ts";
import type { Meter } from "../expression/meter.ts";
import { asNumber, asText, type Dict, isList, type Value } from "../expression/value.ts";
import { read } from "../orm/read/read.ts";
import { type Dictionary, entryOf } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { type Language, localeOf } from "../values/language.ts";
import type { Speaker } from "./speaker.ts";

export function unknownMessage(name: string): string {
  return `No ir.message is declared as ${shown(name)}. Write it as module.id.`;
}

export function messageFunctions(call: Call, speaker: Speaker): Record<string, Value> {
  const known = new Map<string, Promise<Dictionary[]>>();
  const messageText = async (id: Value, lang: Value, count: Value): Promise<string> => {
    const language = await speaker.languageOf(isList(lang) ? lang[0] : null);
    const key = `${language.code} ${asText(id)}`;
    const [message] = await entryOf(known, key, () => readMessage(call, asText(id), language));
    return String(isSingular(count, language) ? message.text : message.text_plural ?? message.text);
  };
  const ownText = (text: Value): string => speaker.translate(asText(text)) ?? asText(text);
  return functions({
    msg_gettext: [
      "message_id *language **variables",
      async ([id, lang, variables], meter) =>
        filled(await messageText(id, lang, 1), variables as Dict, meter),
    ],
    msg_ngettext: [
      "message_id number *language **variables",
      async ([id, count, lang, variables], meter) =>
        filled(await messageText(id, lang, count), variables as Dict, meter),
    ],
    gettext: ["text", ([text]) => ownText(text)],
    ngettext: [
      "singular plural n",
      ([one, many, count]) => ownText(isSingular(count, speaker.language) ? one : many),
    ],
  });
}

function readMessage(call: Call, name: string, { code }: Language): Promise<Dictionary[]> {
  const declared = call.catalog.declared.get(name);
  if (declared?.model !== "ir.message") throw new InputError(unknownMessage(name));
  const reader = call.system.withContext({ language: code });
  return read(reader, call.registry.model(declared.model), [declared.id], ["text", "text_plural"]);
}

function isSingular(count: Value, language: Language): boolean {
  const number = Number(asNumber(count));
  return number === 1 || new Intl.PluralRules(localeOf(language)).select(number) === "one";
}

/** In a text with no placeholder, a bare `%` is only a sign. */
function filled(text: string, variables: Dict, meter: Meter): string {
  return /%[(%]/.test(text) ? interpolate(text, variables, meter) : text;
}
