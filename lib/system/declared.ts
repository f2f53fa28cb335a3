// What the active modules declare.
import { callOf } from "../orm/env.ts";
import type { Env } from "../typing/env.ts";
import { dependencies } from "../view/definitions.ts";

/** What `System.models` says of a model. */
export interface ModelInfo {
  readonly name: string;
  readonly string: string;
  readonly globalSearch: boolean;
  /** Each field's name and label. */
  readonly fields: readonly (readonly [string, string])[];
  /** What the client must send when it asks for the form's notices. */
  readonly noticeFields: readonly string[];
}

/** Whether this is migration's call, in which not everything is in place yet. */
export function isMigrating(env: Env): boolean {
  return callOf(env).catalog.epoch === 0n;
}

/** The models of the active modules. */
export function listModels(env: Env): ModelInfo[] {
  const call = callOf(env);
  return [...call.registry.models.values()].map((model) => ({
    name: model.name,
    string: model.string,
    globalSearch: model.globalSearch === true,
    fields: [...model.fields.values()].map(({ name, string }) => [name, string]),
    noticeFields: dependencies(call.checked, { model }, model.notifiers),
  }));
}

/** The names of their wizards. */
export function listWizards(env: Env): string[] {
  return [...callOf(env).registry.wizards.keys()];
}

/** What can be put on a schedule: `model|method`, and its label. */
export function listJobs(env: Env): [string, string][] {
  return [...callOf(env).registry.models.values()].flatMap((model) =>
    [...model.methods].flatMap(([name, { job }]): [string, string][] =>
      job ? [[`${model.name}|${name}`, job]] : []
    )
  );
}
