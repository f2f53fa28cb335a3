import { shown } from "../values/expect.ts";
import { didYouMean } from "../values/nearest.ts";
import type { Model } from "./model.ts";

/** For those who write modules and views: it may name a field that other users must not see. */
export function unknownField(model: Model, name: string): string {
  const hint = didYouMean(name, model.fields.keys());
  return `The model ${model.name} has no field ${shown(name)}.${hint}`;
}
