import type { Env } from "littoral";
import { listModels } from "../../lib/system/declared.ts";

type Choices = [string, string][];

/** Every model, labelled so that two with the same label can be told apart. */
export function modelChoices(_form: unknown, env: Env): Choices {
  return listModels(env).map(({ name, string }) => [name, `${string} (${name})`]);
}

export function fieldChoices(form: { model: string | null }, env: Env): Choices {
  const model = listModels(env).find(({ name }) => name === form.model);
  return model?.fields.map(([name, string]) => [name, `${string} (${name})`]) ?? [];
}

/** What most system models are: shut to ordinary users, and kept in each server's memory. */
export const CONFIGURATION = { restricted: true, cached: true } as const;
