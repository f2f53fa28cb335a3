import type { Call } from "../../call/call.ts";
import type { Choices } from "../../fields/field.ts";
import { choicesOnForm } from "../../form/on-change.ts";
import type { Field } from "../../registry/model.ts";
import { groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { enumerate } from "../../values/text.ts";
import { caseless } from "../spelling/letters.ts";

/** What counts when two texts are compared, the strictest first. */
const FOLDS = [(text: string) => text, (text: string) => text.normalize(), caseless];

/** Gives the value of the choice that a text names. */
export type Chooser = (text: string) => string;

/** A selection's choices, unless they differ from record to record. */
export async function commonChoices(call: Call, field: Field): Promise<Choices | undefined> {
  if (typeof field.selection !== "string") return field.selection;
  if (field.handlers.choices.some(({ depends }) => depends.length)) return undefined;
  return await choicesOnForm(call.trusted, field, {}) as Choices;
}

/** Finds a choice by its value or its label; in another letter case only if nothing else fits. */
export function chooser(choices: Choices | undefined, byLabel: boolean): Chooser {
  if (!choices) return (text) => text;
  const offered = choices.filter((choice): choice is [string, string] => Boolean(choice[0]));
  const sides = byLabel ? [1, 0] : [0, 1];
  const indexes = FOLDS.flatMap((fold) =>
    sides.map((side) => ({ fold, index: groupBy(offered, (choice) => fold(choice[side])) }))
  );
  return (text) => {
    for (const { fold, index } of indexes) {
      const values = new Set(index.get(fold(text))?.map(([value]) => value));
      if (values.size === 1) return [...values][0];
      if (values.size) throw new InputError(`Several choices fit. Write one of ${listed(values)}.`);
    }
    throw new InputError(`Expected one of ${listed(offered.map((choice) => choice[sides[0]]))}.`);
  };
}

function listed(texts: Iterable<string>): string {
  return enumerate([...texts].map(shown), 12);
}
