import { buttonId, qualify } from "../../declarations/data.ts";
import type { Dictionary } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import type { Source } from "./source.ts";

/** The code declares buttons, with their labels. A file only gives one an id, for its groups. */
export function nameButton({ loading, module }: Source, id: string, values: Dictionary): void {
  const key = qualify(module, id);
  const { model, name } = { ...loading.buttons.get(key), ...values };
  if (typeof model !== "string" || typeof name !== "string") {
    throw new InputError('Give the button its "model" and its "name".');
  }
  const button = loading.registry.model(model).methods.get(name)?.button;
  if (!button) throw new InputError(`${model} has no button "${name}". Declare it with button().`);
  // Dropped in silence, the question would no longer guard what it was written to guard.
  if (values.confirm && !button.confirm) {
    throw new InputError(`Give the button "${name}" this confirm in the code that declares it.`);
  }
  loading.buttons.set(key, { model, name });
}

/** The id under which a record is really declared: a button's row is the code's, not the file's. */
export function declaredId({ loading, module }: Source, id: string): string {
  const button = loading.buttons.get(qualify(module, id));
  if (!button) return id;
  const owner = loading.registry.model(button.model).methods.get(button.name)!.module;
  return `${owner}.${buttonId(button.model, button.name)}`;
}
