// What the active modules declare.
import { callOf } from "../orm/env.ts";
import { isStored, type Model } from "../registry/model.ts";
import { helpOf, titleOf } from "../registry/titles.ts";
import type { Env } from "../typing/env.ts";
import { distinct } from "../values/collections.ts";
import { worded } from "../values/words.ts";
import { dependencies } from "../view/definitions.ts";

export { bandOf } from "../view/own-columns.ts";

/** What `System.models` says of a model. */
export interface ModelInfo {
  readonly name: string;
  readonly string: string;
  readonly globalSearch: boolean;
  readonly keepsHistory: boolean;
  readonly hasChat: boolean;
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
    string: titleOf(model),
    globalSearch: model.globalSearch === true,
    keepsHistory: model.history === true,
    hasChat: model.chat === true,
    fields: [...model.fields.values()].map((field) => [field.name, titleOf(field)]),
    noticeFields: dependencies(call.checked, { model }, model.notifiers),
  }));
}

/** Their fields, numbered, but for those that all models have. */
export function listFields(env: Env): object[] {
  const all = [...callOf(env).registry.models.values()]
    .flatMap(({ fields }) => [...fields.values()]);
  return all.filter(({ isBase }) => !isBase).map((field, at) => ({
    id: at + 1,
    model: field.model.name,
    name: field.name,
    string: titleOf(field),
    type: field.type.name,
    relation: field.related?.name,
    required: field.required === true,
    stored: field.source === undefined && field.type.column !== undefined && isStored(field.model),
    module: field.module,
    help: field.help && helpOf(field),
  }));
}

/** The names of their wizards. */
export function listWizards(env: Env): string[] {
  return [...callOf(env).registry.wizards.keys()];
}

/** What can be put on a schedule: `model|method`, and its label. */
export function listJobs(env: Env): [string, string][] {
  return [...callOf(env).registry.models.values()].flatMap((model) => labelled(model, "job"));
}

/** The setting `TIMEZONE`, whatever the context says. */
export function serverTimeZone(env: Env): string {
  return callOf(env).catalog.settings.timeZone;
}

/** What a trigger on a model can do: `model|method`, and its label. Those of `ir.trigger` fit any. */
export function listReactions(env: Env, name: string | undefined): [string, string][] {
  const { models } = callOf(env).registry;
  return distinct(["ir.trigger", name ?? ""]).flatMap((owner) => models.get(owner) ?? [])
    .flatMap((model) => labelled(model, "reaction"));
}

function labelled(model: Model, kind: "job" | "reaction"): [string, string][] {
  return [...model.methods].flatMap(([name, { [kind]: label, module }]): [string, string][] =>
    label ? [[`${model.name}|${name}`, worded(label, { module })]] : []
  );
}

export function hasChat(env: Env, name: string): boolean {
  return callOf(env).registry.models.get(name)?.chat === true;
}
