import type { Call } from "../../call/call.ts";
import { speaking } from "../../call/wording.ts";
import type { Choices } from "../../fields/field.ts";
import { choicesOnForm } from "../../form/on-change.ts";
import type { Field } from "../../registry/model.ts";
import { choicesOf } from "../../registry/titles.ts";
import { groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";
import { enumerate } from "../../values/text.ts";
import { msg, phrasebook } from "../../values/words.ts";
import { caseless } from "../spelling/letters.ts";

/** What counts when two texts are compared, the strictest first. */
const FOLDS = [(text: string) => text, (text: string) => text.normalize(), caseless];

/** Gives the value of the choice that a text names. */
export type Chooser = (text: string) => string;

/** A selection's choices in the call's language and in English, unless they differ by record. */
export async function commonChoices(call: Call, field: Field): Promise<Choices[]> {
  if (!field.selection) return [];
  if (typeof field.selection !== "string") return [choicesOf(field)!, field.selection];
  if (field.handlers.choices.some(({ depends }) => depends.length)) return [];
  const ask = (call: Call): Promise<Choices> =>
    choicesOnForm(call.trusted, field, {}) as Promise<Choices>;
  if (phrasebook().language.code === SOURCE_LANGUAGE) return [await ask(call)];
  const english = call.withContext({ language: SOURCE_LANGUAGE });
  return await Promise.all([ask(call), speaking(english, SOURCE_LANGUAGE, () => ask(english))]);
}

/**
 * Finds a choice by its value or its label, in the first wording that has it; in another letter
 * case only if nothing else fits.
 */
export function chooser(wordings: readonly Choices[], byLabel: boolean): Chooser {
  if (!wordings.length) return (text) => text;
  const offers = wordings.map((choices) =>
    choices.filter((choice): choice is [string, string] => Boolean(choice[0]))
  );
  const sides = byLabel ? [1, 0] : [0, 1];
  const indexes = FOLDS.flatMap((fold) =>
    sides.flatMap((side) =>
      offers.map((offered) => ({ fold, index: groupBy(offered, (choice) => fold(choice[side])) }))
    )
  );
  return (text) => {
    for (const { fold, index } of indexes) {
      const values = new Set(index.get(fold(text))?.map(([value]) => value));
      if (values.size === 1) return [...values][0];
      if (!values.size) continue;
      throw new InputError(
        msg("Several choices fit. Write one of {choices}.", { choices: listed(values) }),
      );
    }
    const choices = listed(offers[0].map((choice) => choice[sides[0]]));
    throw new InputError(msg("Expected one of {choices}.", { choices }));
  };
}

function listed(texts: Iterable<string>): string {
  return enumerate([...texts].map(shown), 12);
}
